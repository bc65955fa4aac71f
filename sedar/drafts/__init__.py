"""A stock while it is being written, and what a project folder holds. It imports no JAX and no web server.

draft        a stock's YAML files, read and changed; yaml_edits keeps their comments and order
starting     a blank stock, a copy, a converted one, and a model's usual set-up
sheets       a user's files, and what each of their tables is used for; series finds the indices in one
tables       what the reader makes of each table, even of a stock that cannot run yet
curves       the life history at age
questions    a meeting's changes as overrides, and the alternatives that were kept
listing      the stocks and runs of a folder
"""

"""The local web page. It shows and calls what `drafts` and the commands provide, and decides nothing itself.

server      starts and stops it; guard refuses every request but the user's; app lists the addresses
visit       what a screen is given; screens/ has a file for each, and templates/ and static/ their looks
forms       fields from the config's schemas, with their words in words.yaml; faults puts errors beside them
menus       what a column of a table can be said to be
plots       what small figures show; drawing draws them in the report's style
jobs        the queue of fits; process has the worker that does one, and work what runs within it
"""

"""From files to checked, typed tables. Imports no JAX. Start at `dataset`, which reads a config's files.

What the rest of sedar takes: dataset, removals, and earlier (to repeat an old run).
One file to a table: files (bytes), grids (cells), layout (header and rows), cells, table.
Every file of a config: sources, which keeps the table or the refusal of each.
What is written in a table: numbers (and years), units, headers, and their words in vocabulary.
What is in doubt: questions (and data.columns), asking (which tries the answers), spans (lists in messages).

The readers, by kind of table, each with the files that serve it:
  catch           catch_headings (what each says), catch_columns (which columns are added up)
  fleets          effort, releases, discards and landings in numbers; with catch, through amounts
  indices         records (raw trips and stations)
  compositions    classes, class_columns, class_labels, possible (ages and lengths), sizes (weights)
  lengths         mean lengths, from the same classes
  annual          observed F, compliance, a survey's ages and published trajectories

Checks that they share: measures (the unit of a column), standard_errors, parts and row_labels (rows that
add up, or must not), arithmetic (columns that add up).
"""

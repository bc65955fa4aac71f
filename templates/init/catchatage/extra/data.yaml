# discards: releases.csv # year,discards, with optional fleet and cv: all fish released, whether they live or die
compositions:
  landed_ages: {file: $stock/ages.csv, of: all fleets} # year,age,count. `of` is a fleet or a series
  # landed_lengths: {file: lengths.csv, of: all fleets, classes: lower_edge} # or middle, of each class

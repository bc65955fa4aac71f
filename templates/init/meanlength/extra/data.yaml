lengths:
  landings:
    label: Landed fish
    file: $stock/lengths.csv # year,mean_length with se, cv or n; or year,length,count
    # classes: lower_edge # what a length with a count stands for; or middle

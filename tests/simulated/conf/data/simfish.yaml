simulated: true
indices: simfish_indices.csv
series:
  adults:
    selectivity: {form: logistic, age_at_50_percent: 4, slope: 0.7}
  young:
    selectivity: {form: dome, peak_age: 1.5, cv: 0.5}

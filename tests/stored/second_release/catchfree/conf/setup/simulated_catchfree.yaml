# @package _global_
# This stock's settings for the catch-free model. docs/models.md lists the others.
model:
  start: fished # before the first year too; or unfished, if the fishery began that year
  f_prior: natural_mortality # F is expected to be of the order of M; or flat
  bias_correction: true # the stock-recruit curve gives mean recruitment
  historic_effort: ramp # F rose evenly until the indices begin; or constant; or file, with data.effort
  modern_year: null # from this year F varies freely; by default the first year of an index
  ban_year: null # from this year F is a constant share of what it was, if fishing was ever banned or cut
  selectivity: # the ages that the fishery takes. A later block adds from_year
    all: {form: logistic, age_at_50_percent: 3, slope: 0.5}

sensitivities: # other assumptions, each fitted and compared with the base run
  ricker:
    label: Ricker recruitment
    overrides: [model.recruitment=ricker]

# @package _global_
# This stock's settings for the $model model. docs/keys.md lists the others.
model:
  extra_cv: by_series # each has its own, so one that fits badly leaves the others their weight
  f_walk: true # F tends to stay near the last year's, so the catch tends to follow the stock
  catch_cv: 0.15 # for years in which the file gives none
  start: estimated # it may have been fished before the first year. Say so in stock.fished_before, if you know
  expected_msy: 0.5 # as a share of the mean of the five largest catches
  usual_f_by_first_catch: true # F tends to have been higher where the record of catch begins late
  plus_group_grows: true
  fit_compositions: true # any ages or lengths in data.compositions
  unknown_selectivity: estimated # for the fishery, and for each index that has no curve
  # selectivity: # the ages that the fishery takes, if you know them. A later block adds from_year
  #   all: {form: logistic, age_at_50_percent: 3, slope: 0.5}

sensitivities: # other assumptions, each fitted and compared with the base run
  ricker:
    label: Ricker recruitment
    overrides: [model.recruitment=ricker]

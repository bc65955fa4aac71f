# @package _global_
# This stock's settings for the $model model. docs/keys.md lists the others.
model:
  extra_cv: by_series # each has its own, so one that fits badly leaves the others their weight
  # With good indices, importance resampling finds too few fitting draws. For weak ones, delete these two lines.
  default_inference: nuts
  catch: observed
  selectivity: # the ages that the fishery takes. A later block adds from_year
    all: {form: logistic, age_at_50_percent: 3, slope: 0.5}

inference:
  max_draws: 16000 # in each chain. Where F may be very high, this model's chains mix slowly

sensitivities: # other assumptions, each fitted and compared with the base run
  ricker:
    label: Ricker recruitment
    overrides: [model.recruitment=ricker]

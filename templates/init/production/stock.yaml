# The stock. Every value is an example: put your own in its place.
name: $name
scientific_name: ""
region: ""
default_model: $model

first_year: 1991
last_year: 2020
max_age: 18 # of the oldest fish known. It sets the prior of productivity; delete it if you do not know it
m_estimator: hamel_cope # natural mortality is 5.4 / max_age; or write then, or state M yourself
lifespan: long # or short; it sets how large a retrospective error is usual
fished_before: null # true or false, if you know whether the stock was fished before first_year

management: # your council's rules
  msy_proxy: msy # this model has no SPR
  msst: 0.5 # overfished below this share of the biomass at MSY
  f_years: 3 # current F is the geometric mean of this many last years; biomass is that of the last
  p_star: 0.4 # the accepted chance of exceeding the OFL. Or give abc_f_fraction: 0.75, or abc_buffer: 0.8
  structural_error: true # the odds and the ABC allow for the error that the model has shown on real stocks
  t_max: twice_t_min # the time allowed to rebuild, if over ten years; or mfmt_75

projection:
  draws: 4000 # the most that are projected. Long chains are thinned evenly to this, for quick answers
  # first_year: 2023 # of the advice: the first in which rules can take effect
  # interim_catch: {2021: 210, 2022: 215} # in data.catch_unit. By default the mean of the last three years

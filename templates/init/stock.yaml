# The stock. Every value is an example: put your own in its place.
name: $name
scientific_name: ""
region: ""
default_model: $model

first_year: 1991 # the start of the model. For meanlength and lbspr, the first year with lengths
last_year: 2020
first_age: 1
last_age: 10 # holds all older fish too

max_age: 18 # of the oldest fish known, in years
m_estimator: hamel_cope # natural mortality is 5.4 / max_age, with a log SD of 0.31; or write then
# M: 0.3 # or state natural mortality yourself, per year
growth: {linf: 60, k: 0.25, t0: -0.5, length_unit: cm} # von Bertalanffy; mm, cm, m or in
weight: {coefficient: 0.012, exponent: 3, unit: g} # coefficient x length^exponent, with length in the unit above
maturity: {form: logistic, age_at_50_percent: 3, slope: 0.5} # or {form: knife_edge, age: 3}
spawning_time: 0 # as a fraction of the year
lifespan: long # or short; it sets how large a retrospective error is usual
fished_before: null # true or false, if you know whether the stock was fished before first_year

management: # your council's rules
  msy_proxy: 0.4 # the limit on F is that at this spawning potential ratio; or write msy
  msst: 0.75 # overfished below this share of the biomass at that F; or write one_minus_m
  f_years: 3 # current F is the geometric mean of this many last years; biomass is that of the last
  p_star: 0.4 # the accepted chance of exceeding the OFL. Or give abc_f_fraction: 0.75, or abc_buffer: 0.8
  structural_error: true # the odds and the ABC allow for the error that the model has shown on real stocks
  t_max: generation # the time allowed to rebuild, if over ten years; or mfmt_75 or twice_t_min

projection:
  draws: 4000 # the most that are projected. Long chains are thinned evenly to this, for quick answers
  # first_year: 2023 # of the advice: the first in which rules can take effect
  # interim_catch: {2021: 210, 2022: 215} # in data.catch_unit. By default the mean of the last three years

# text: # background for the report, in Markdown
#   introduction: Where the stock lives and who fishes it.
#   management_history: The rules so far.

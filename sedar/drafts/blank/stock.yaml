# The stock. docs/keys.md describes every key.
name: null
default_model: ensemble

first_year: null # of the model
last_year: null

max_age: null # of the oldest fish known, in years
m_estimator: hamel_cope # natural mortality is 5.4 / max_age, with a log SD of 0.31
first_age: null
last_age: null # holds all older fish too
growth: null # von Bertalanffy
weight: null # coefficient x length^exponent
maturity: null

management: # your council's rules
  msy_proxy: null # the limit on F is that at this spawning potential ratio; or msy
  msst: null # overfished below this share of the biomass at that F; or one_minus_m
  p_star: null # the accepted chance of exceeding the OFL
  f_years: 3 # current F is the geometric mean of this many last years
  structural_error: true # the odds and the ABC allow for the error that the model has shown on real stocks
  t_max: twice_t_min # the time allowed to rebuild, if over ten years; or generation or mfmt_75

projection:
  draws: 4000 # the most that are projected

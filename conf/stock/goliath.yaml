# Values from SEDAR 47 (2016), Table 7.2.1.
name: Goliath grouper
scientific_name: Epinephelus itajara
region: Southeastern United States
default_model: catchfree
background: goliath.md

first_year: 1950
last_year: 2014
first_age: 1
last_age: 35 # a plus group

M: 0.179322 # 4.899 * 37^-0.916 for the oldest known fish (Then et al. 2015)
natural_mortality: {form: lorenzen, exponent: -0.288} # M is its mean over all ages
growth: {linf: 2221, k: 0.0937, t0: -0.6842, length_unit: mm}
weight: {coefficient: 1.011e-8, exponent: 3.09, unit: kg}
maturity: {form: knife_edge, age: 6}
spawning_time: 0.5833333333333334 # 7/12 of the year
lifespan: long

management:
  msy_proxy: 0.5 # 50% SPR; the South Atlantic Council uses 0.4
  msst: one_minus_m # max(1 - M, 0.5) of the reference SSB
  current_years: 1
  p_star: 0.4
  t_max: generation # if it cannot rebuild in ten years: the shortest time plus a generation
  note: P* and the rule for Tmax are examples, not a council's choices.

projection:
  last_year: 2034
  recruitment_cv: 0.6

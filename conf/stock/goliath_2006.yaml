# The set-up of Porch, Eklund and Scott (2006), on the indices and effort of SEDAR 47.
defaults: [goliath, _self_]

region: Southern Florida, as set up by Porch et al. (2006)
last_year: 2002

M: 0.11
natural_mortality: {form: constant}
growth: {linf: 200.6, k: 0.12, t0: -0.4, length_unit: cm} # eq. 22
weight: {coefficient: 1.31e-5, exponent: 3.056, unit: kg}

projection:
  last_year: 2017 # the paper's 15 years
  recruitment_cv: null

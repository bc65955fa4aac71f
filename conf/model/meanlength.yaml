name: meanlength
title: Mortality from mean length, and per-recruit analysis

method: ehrhardt_ault # a Z for each year; or beverton_holt, with no oldest age; or gedamke_hoenig, in periods
change_points: 1 # between the periods of gedamke_hoenig
size_limits: [] # more limits to show in the advice, in the unit of growth

# For parameters that the priors group does not name. Any other is fixed at its stated value.
generic_priors:
  z: {distribution: log_uniform, lower: 0.005, upper: 10} # for every year or period
  change: {distribution: uniform} # over the years with lengths
  length_sd: {distribution: uniform, lower: 0, upper_factor: 20}
  m: {distribution: lognormal, cv: 0.3}

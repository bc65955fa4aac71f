name: catchfree
title: Catch-free age-structured model

recruitment: beverton_holt # or ricker
recruitment_years: null # [first, last] with deviations; by default the modern era
bias_correction: false # true: the curve gives mean recruitment, not the median

start: unfished # or fished, under the first year's F; a ramp then rises from the parameter first_effort
f_prior: flat # or natural_mortality: phi1 is lognormal around M, with a log SD of 0.7
historic_effort: file # data.effort; or constant, or ramp (rising evenly to 1)
modern_year: null # F follows effort until the year before; by default the first year of an index
effort_throughout: false # true: F follows effort in the modern era too
ban_year: null # from this year F is a constant fraction of its level before
ban_reference_years: 1 # that level is the mean of this many years

selectivity: {} # of the fishery, in named blocks; by default the maturity curve
unknown_selectivity: maturity # or estimated: the fishery and each index with no curve get one with wide priors
events: {} # episodic mortality, as NAME: {years: [2010], ages: [0, 6]}
index_variance: cv # or unsquared_cv, the convention of SEDAR 47
extra_cv: shared # by all series; or by_series, which init writes

# For parameters that the priors group does not name. Any other is fixed at its stated value.
generic_priors:
  phi1: {distribution: uniform, centre: 0.3, lower: 0, upper: 2} # F at the largest effort; a prior of your own is for its unit
  phi2: {distribution: normal, centre: 1, cv: 1, lower: 0.02, upper: 10}
  phi3: {distribution: uniform, centre: 0.3, lower: 0.01, upper: 1}
  first_effort: {distribution: beta, centre: 0.33, sd: 0.2}
  m: {distribution: lognormal, cv: 0.3}
  # Long-lived, fecund fishes (Porch et al. 2006, from Myers et al. 1999)
  alpha_minus_1: {distribution: lognormal, centre: 9.8, log_variance: 1.31, lower: 0.01, upper: 150}
  q: {distribution: lognormal, log_sd: 2} # centred on the index's mean over half the unfished abundance
  extra_cv: {distribution: uniform, centre: 0.2, lower: 0, upper: 1}
  event_mortality: {distribution: half_normal, sd: 1}
  # In place of alpha_minus_1, you may give steepness: 0.8, or steepness: {distribution: beta, centre: 0.8, sd: 0.1}
  recruitment_sd: 0.3872983346207417 # a variance of 0.15
  recruitment_rho: 0.5
  f_sd: 0.3872983346207417
  f_rho: 0.5
  q_sd: 0.1
  q_rho: 0.5

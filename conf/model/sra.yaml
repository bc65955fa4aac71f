name: sra
title: Stock reduction analysis after Walters
default_inference: sir # NUTS stalls at the cliff where the stock cannot supply the catch

catch: exact # the harvest rate is catch over vulnerable biomass; or observed, with F as parameters
f_walk: false # true, with an observed catch: log F is a random walk, and not free in each year
catch_cv: 0.05 # if observed, for years in which the file gives none
current_biomass_tonnes: null # a normal prior on the last year's vulnerable biomass, as {mean: 50, sd: 20}
current_u: null # likewise on its harvest rate
start: initial_f # in equilibrium under priors.initial_f; or estimated, from the F of the first years
expected_msy: null # the centre of its prior, as a share of the mean of the five largest catches; by default the mean catch
usual_f_by_first_catch: false # true: the usual F has a prior, which is higher if the record of catch begins late
fit_compositions: false # true: fits the ages or lengths in data.compositions
most_fish: 50 # that a year of those counts as

recruitment: beverton_holt # or ricker
recruitment_years: null # [first, last] with deviations; by default all but the first
initial_deviations: 0 # how many of the first year's youngest ages deviate from equilibrium
bias_correction: true # the curve gives mean recruitment, not the median

selectivity: {} # of the fishery, in named blocks; by default the maturity curve
unknown_selectivity: maturity # or estimated: the fishery and each index with no curve get one with wide priors
msy_selectivity: null # the block under which MSY is defined; by default the last
events: {} # episodic mortality, as NAME: {years: [2010], ages: [0, 6]}
index_log_variance: null # one value in place of the annual CVs of the indices
extra_cv: shared # by all series; or by_series, which init writes

# For parameters that the priors group does not name. Any other is fixed at its stated value.
generic_priors:
  msy_tonnes: {distribution: uniform, lower_factor: 0.1, upper_factor: 5} # times the mean catch
  u_msy: {distribution: uniform, lower_factor: 0.2, upper_factor: 3} # times the harvest rate at F = M/2
  survival: {distribution: uniform, lower_factor: 0.95, upper_factor: 1.05} # times exp(-M)
  annual_f: {distribution: log_uniform, centre: 0.1, lower: 1.0e-6, upper: 5}
  extra_cv: {distribution: uniform, centre: 0.2, lower: 0, upper: 1}
  event_mortality: {distribution: half_normal, sd: 1}
  # In place of u_msy, you may give steepness: 0.8, or steepness: {distribution: beta, centre: 0.8, sd: 0.1}
  recruitment_sd: 0.6
  recruitment_rho: 0

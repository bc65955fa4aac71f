name: production
title: Surplus production model

form: schaefer # or fox; or pella_tomlinson, whose shape is a parameter
b_msy_over_k: null # with pella_tomlinson, fixes the shape so that MSY comes at this share of the capacity

state_space: false # true, which init writes: biomass varies by chance, with priors from life history
resilience: null # very_low, low, medium or high: sets the prior of the F at MSY in place of natural mortality
shark_or_ray: false
expected_msy: null # the centre of a narrower prior, as a share of the mean of the five largest catches
usual_f_by_first_catch: false # true: the usual F has a prior, which is higher if the record of catch begins late
process_sd_by_m: false # true: a short-lived stock is expected to vary more by chance
depletion_year: null # to which priors.depletion applies; by default the last
catch_cv: 0.1 # for years in which the file gives none

# The forms of ASPIC. The state-space form takes only timing and absolute from here on.
time: continuous # as in ASPIC; or discrete, in yearly steps
conditioned_on: catch # or effort, which then drives the stock, and the catch is fitted
leading: msy # or r: the parameter that is estimated beside the carrying capacity
objective: least_squares # or least_absolute_values
process_error: false
errors_as: sd # or precision, for gamma priors on observation_precision and process_precision
timing: {} # by index: start, mean or end. By default mean if continuous, and start if discrete
weights: {} # by index, or by fleet if conditioned on effort; by default 1
absolute: [] # indices that are estimates of biomass itself
initial_penalty: 0 # the weight of a first biomass above the carrying capacity, as one more residual
largest_f: 8

# For parameters that the priors group does not name. Any other is fixed at its stated value.
generic_priors:
  msy: {distribution: log_uniform, lower_factor: 0.1, upper_factor: 20} # times the mean catch
  r: {distribution: log_uniform, centre: 0.3, lower: 0.01, upper: 3}
  carrying_capacity: {distribution: log_uniform, lower_factor: 0.05, upper_factor: 50} # times 10 x the largest catch
  initial_depletion: 1
  shape: {distribution: lognormal, log_sd: 0.6, lower: 0.2, upper: 10}
  fleet_f: {distribution: log_uniform, lower: 0.0005, upper: 5}
  observation_sd: {distribution: uniform, centre: 0.2, lower: 0.01, upper: 2} # process errors could fit exactly
  process_sd: {distribution: lognormal, centre: 0.07, log_sd: 0.4}
  observation_precision: {distribution: gamma, centre: 50, cv: 0.8}
  process_precision: {distribution: gamma, centre: 200, cv: 0.5}

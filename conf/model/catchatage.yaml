name: catchatage
title: Statistical catch-at-age model

# One stock, one habitat and one season make the ordinary model. docs/keys.md has the keys of each part.
habitats: [all]
distances: null # between habitats, as rows; by default all 1
seasons: 1
stocks: {}
fleets: {} # a fleet that only the data name takes the defaults
indices: {} # where each is taken; by default everywhere

recruitment: beverton_holt # or ricker, or constant
recruitment_years: null # [first, last] with deviations; by default all of the data era but the first year
initial_deviations: 0 # how many of the first year's youngest ages deviate from equilibrium
recruitment_sums_to_zero: null # [first, last] of the years whose deviations do
spawners_added: 0 # to the SSB on the curve, in the fitted years; Stock Synthesis adds 0.1
bias_correction: false # true: the curve gives mean recruitment, not the median
bias_ramp: null # for inference=mode, the share of that correction by year, as {years: [a, b, c, d], top: 0.8}
same_year_recruits: false # true: fish of age 0 are spawned in their own year, not the one before
spawning: stock # a stock's own fish spawn it; or habitat: all fish in its spawning_habitat do
female_share: 1 # 0.5 reports the SSB of females
plus_group: true
catch_weight_timing: 0.5 # fraction of the season
lengths: null # how fish spread over length. Any curve by length turns it on, with its defaults
platoons: null # groups of slow and fast growers, as {count: 5}
males: {values: {}, ratios: {}} # parameters that differ from the females', beyond those of stock.sexes.males
events: {} # extra natural mortality, as red_tide: {years: [2005], ages: [1, 10]}

start: initial_f # in equilibrium under priors.initial_f, by default 0; or first_year; or equilibrium_catch
start_recruitment: curve # of that equilibrium; or unfished
data_year: null # before it, F follows recorded effort
allocation_years: 3 # the last years, whose mean F gives the fleets' shares in benchmarks and projections
current_f: null # a normal prior on the last year's F, as {mean: 0.5, sd: 0.1}

catch_cv: 0.05 # these three are for years in which a file gives none
discard_cv: 0.3
effort_cv: 0.1
catch_offset: 0 # the share of each year's landings that is added to them and to their fit
variance_multipliers: {landings: 0, discards: 1, effort: 1, indices: 1} # of the overall extra variance
extra_cv: shared # by all series; or by_series, which init writes

# For parameters that the priors group does not name. Any other is fixed at its stated value.
generic_priors:
  r0: {distribution: log_uniform, lower_factor: 0.01, upper_factor: 200} # times a guess from the largest catch
  # Long-lived, fecund fishes (Porch et al. 2006, from Myers et al. 1999)
  alpha_minus_1: {distribution: lognormal, centre: 9.8, log_variance: 1.31, lower: 0.01, upper: 150}
  fleet_f: {distribution: lognormal, log_sd: 2.5, upper: 10}
  equilibrium_f: {distribution: lognormal, log_sd: 1.5, upper: 5}
  effort: {distribution: lognormal, log_sd: 2}
  effort_sd: 0.5
  effort_rho: 0.8
  q_sd: 0.1
  q_rho: 0.5
  power: {distribution: normal, sd: 0.3}
  trend: {distribution: normal, sd: 1}
  prehistoric: {distribution: lognormal, log_sd: 0.5}
  # In place of alpha_minus_1, you may give steepness: 0.8, or steepness: {distribution: beta, centre: 0.8, sd: 0.1}
  recruitment_sd: 0.4
  recruitment_rho: 0
  overall_cv: {distribution: uniform, centre: 0.1, lower: 0, upper: 1}
  length_cv: {distribution: uniform, centre: 0.03, lower: 0, upper: 0.5}
  theta: {distribution: lognormal, centre: 1, log_sd: 1.5}
  event_mortality: {distribution: half_normal, sd: 1}
  catchability_block: {distribution: lognormal, log_sd: 0.5}
  released_share: {distribution: uniform, lower: 0, upper: 1} # only in a block that has discards
  # Only for a fleet or survey that has compositions
  selectivity_age_at_50_percent: {distribution: normal, sd: 2}
  selectivity_slope: {distribution: lognormal, log_sd: 0.7}
  selectivity_peak_age: {distribution: lognormal, log_sd: 0.5}
  selectivity_cv: {distribution: lognormal, log_sd: 0.5, upper: 0.99}
  selectivity_descending_age: {distribution: normal, sd: 3}
  selectivity_descending_slope: {distribution: lognormal, log_sd: 0.7}
  selectivity_length_at_50_percent: {distribution: lognormal, log_sd: 0.3}
  selectivity_peak: {distribution: lognormal, log_sd: 0.3}
  selectivity_plateau_logit: {distribution: normal, sd: 2}
  selectivity_log_ascending: {distribution: normal, sd: 1.5}
  selectivity_log_descending: {distribution: normal, sd: 1.5}
  selectivity_first_logit: {distribution: normal, sd: 2}
  selectivity_last_logit: {distribution: normal, sd: 2}

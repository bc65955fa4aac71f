name: synthesis
title: Continuous recruitment and effort model

start: estimated # or equilibrium, under the first year's F
extra_cv: shared # by all series; or by_series, which init writes

# For parameters that the priors group does not name. Any other is fixed at its stated value.
generic_priors:
  recruitment: {distribution: log_uniform, lower_factor: 0.1, upper_factor: 50} # times twice the mean catch
  fleet_f: {distribution: log_uniform, lower_factor: 0.01, upper_factor: 40} # times M, shared out by catch
  initial_ratio: {distribution: lognormal, log_sd: 0.7}
  # Recruitment deviations can fit one series exactly, so without a floor the likelihood would have no peak.
  catch_cv: {distribution: uniform, centre: 0.2, lower: 0.05, upper: 2}
  index_cv: {distribution: uniform, lower: 0, upper: 2}
  recruitment_sd: 0.4
  recruitment_rho: 0.5

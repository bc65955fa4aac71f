# Priors. A number fixes a parameter. Without a centre, a prior is centred on the value stated for the stock.
# These two suit the example's simulated stock. The more recruitment may wander, the less catches say of F.
recruitment_sd: 0.3
recruitment_rho: 0
# The model's generic priors, below, apply to the rest until you take the # off a line and change it.
# recruitment: {distribution: log_uniform, lower_factor: 0.1, upper_factor: 50} # times twice the mean catch
# fleet_f: {distribution: log_uniform, lower_factor: 0.01, upper_factor: 40} # times M, shared out by catch
# initial_ratio: {distribution: lognormal, log_sd: 0.7}
# Recruitment deviations can fit one series exactly, so without a floor the likelihood would have no peak.
# catch_cv: {distribution: uniform, centre: 0.2, lower: 0.05, upper: 2}
# index_cv: {distribution: uniform, lower: 0, upper: 2}

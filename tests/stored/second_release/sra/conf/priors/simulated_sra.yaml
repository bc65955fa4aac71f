# Priors. The model's generic ones, below, apply until you take the # off a line and change it.
# A number fixes a parameter. Without a centre, a prior is centred on the value stated for the stock.
# msy_tonnes: {distribution: uniform, lower_factor: 0.1, upper_factor: 5} # times the mean catch
# u_msy: {distribution: uniform, lower_factor: 0.2, upper_factor: 3} # times the harvest rate at F = M/2
# survival: {distribution: uniform, lower_factor: 0.95, upper_factor: 1.05} # times exp(-M)
# annual_f: {distribution: log_uniform, centre: 0.1, lower: 1.0e-6, upper: 5}
# extra_cv: {distribution: uniform, centre: 0.2, lower: 0, upper: 1}
# event_mortality: {distribution: half_normal, sd: 1}
# In place of u_msy, you may give steepness: 0.8, or steepness: {distribution: beta, centre: 0.8, sd: 0.1}
# recruitment_sd: 0.6
# recruitment_rho: 0

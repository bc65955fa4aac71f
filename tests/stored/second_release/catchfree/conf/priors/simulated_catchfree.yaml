# Priors. A number fixes a parameter. Without a centre, a prior is centred on the value stated for the stock.
# docs/models.md gives the reasons for these.
steepness: {distribution: beta, centre: 0.75, sd: 0.1}
recruitment_sd: 0.5
recruitment_rho: 0.5 # good and bad years come in runs
phi2: {distribution: lognormal, centre: 1, log_sd: 0.4} # the step in F when the indices begin
f_sd: {distribution: lognormal, centre: 0.3, log_sd: 0.4} # of the yearly changes in log F
f_rho: 0.95 # so that F can trend

# The model's generic priors apply to the rest, until you take the # off a line and change it.
# phi1: {distribution: uniform, centre: 0.3, lower: 0, upper: 2} # F at the largest effort; a prior of your own is for its unit
# phi3: {distribution: uniform, centre: 0.3, lower: 0.01, upper: 1}
# first_effort: {distribution: beta, centre: 0.33, sd: 0.2}
# m: {distribution: lognormal, cv: 0.3}
# q: {distribution: lognormal, log_sd: 2} # centred on the index's mean over half the unfished abundance
# extra_cv: {distribution: uniform, centre: 0.2, lower: 0, upper: 1}
# event_mortality: {distribution: half_normal, sd: 1}
# q_sd: 0.1
# q_rho: 0.5

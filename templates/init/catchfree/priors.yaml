# Priors. A number fixes a parameter. Without a centre, a prior is centred on the value stated for the stock.
# docs/models.md gives the reasons for these.
steepness: {distribution: beta, centre: 0.75, sd: 0.1}
recruitment_sd: 0.5
recruitment_rho: 0.5 # good and bad years come in runs
phi2: {distribution: lognormal, centre: 1, log_sd: 0.4} # the step in F when the indices begin
f_sd: {distribution: lognormal, centre: 0.3, log_sd: 0.4} # of the yearly changes in log F
f_rho: 0.95 # so that F can trend
extra_cv: {distribution: lognormal, centre: 0.15, log_sd: 1} # of each series; extra_cv_NAME for one

# The model's generic priors apply to the rest, until you take the # off a line and change it.
$generic_priors

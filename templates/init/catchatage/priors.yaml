# Priors. A number fixes a parameter. Without a centre, a prior is centred on the value stated for the stock.
# docs/models.md gives the reasons for these.
steepness: {distribution: beta, centre: 0.75, sd: 0.1}
recruitment_sd: 0.5
recruitment_rho: 0.5 # good and bad years come in runs
effort_sd: 0.4
effort_rho: 0.98 # F can trend
m: {distribution: lognormal, log_sd: 0.15} # under a wider prior, errors of selectivity are taken for M
initial_f: 0 # the F before the first year. Give it a value or a prior if the stock was already fished
extra_cv: {distribution: lognormal, centre: 0.15, log_sd: 1} # of each series; extra_cv_NAME for one

# The model's generic priors apply to the rest, until you take the # off a line and change it.
$generic_priors

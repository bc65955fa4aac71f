# Priors. A number fixes a parameter. Without a centre, a prior is centred on the value stated for the stock.
extra_cv: {distribution: lognormal, centre: 0.15, log_sd: 1} # of each series; extra_cv_NAME for one

# The model's generic priors apply to the rest, until you take the # off a line and change it.
$generic_priors

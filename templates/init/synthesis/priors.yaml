# Priors. A number fixes a parameter. Without a centre, a prior is centred on the value stated for the stock.
# These two suit the example's simulated stock. The more recruitment may wander, the less catches say of F.
recruitment_sd: 0.3
recruitment_rho: 0
# The model's generic priors, below, apply to the rest until you take the # off a line and change it.
$generic_priors

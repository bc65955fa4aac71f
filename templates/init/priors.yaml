# Priors. The model's generic ones, below, apply until you take the # off a line and change it.
# A number fixes a parameter. Without a centre, a prior is centred on the value stated for the stock.
$generic_priors

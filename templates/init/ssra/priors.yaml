# Priors. A number fixes a parameter. Without a centre, a prior is centred on the value stated for the stock.
# docs/track-record.md gives the reasons for these.
steepness: {distribution: beta, centre: 0.73, sd: 0.1}
recruitment_sd: 0.45
recruitment_rho: 0.4 # good and bad years come in runs
m: {distribution: lognormal, log_sd: 0.15} # under a wider prior, errors of selectivity are taken for M
msy_tonnes: {distribution: lognormal, log_sd: 0.6} # centred by model.expected_msy
extra_cv: {distribution: lognormal, centre: 0.2, log_sd: 0.6} # of each series; extra_cv_NAME for one

# The model's generic priors apply to the rest, until you take the # off a line and change it.
# usual_f_ratio: 1 # F over that at MSY when most of the catch was taken. By default 0.8 to 2, by the first catches
# usual_f_sd: 0.65 # how unsure that is, as a log SD
$generic_priors

# @package _global_
# Munyandorero (2010), Table 4.1, scenario 2. Choose it with setup=goliath_sra_scenario_2.
defaults: [goliath_sra, _self_]

model:
  index_log_variance: 1
priors:
  msy_tonnes: {upper: 68.7}
  u_msy: {upper: 0.2}
  recruitment_sd: 0.5
published:
  estimates: {u_msy: "0.087", msy: "49"}

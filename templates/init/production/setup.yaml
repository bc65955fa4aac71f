# @package _global_
# This stock's settings for the production model. docs/toolbox.md lists the others.
stock:
  management: {msy_proxy: msy} # the model has no SPR
model:
  form: schaefer # or fox, or pella_tomlinson
  process_error: true # biomass varies by chance; false gives ASPIC's model
# The stock starts at its carrying capacity. If it was already fished, set initial_depletion in conf/priors.
sensitivities: # other assumptions, each fitted and compared with the base run
  fox:
    label: Fox's production curve
    overrides: [model.form=fox]

# @package _global_
# This stock's settings for the ensemble. docs/ensemble.md says how its members are chosen and set up.
model:
  members: null # every model that the data support; or name them, as [production, ssra]
  # overrides: {ssra: {model: {recruitment: ricker}}} # for one member alone
# pool:
#   weights: {production: 1, ssra: 1}

# @package _global_
# This stock's settings for the continuous recruitment and effort model. docs/keys.md lists the others.
model:
  extra_cv: by_series # each has its own, so one that fits badly leaves the others their weight
  start: estimated # or equilibrium, under the first year's F

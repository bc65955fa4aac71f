# @package _global_
# This stock's settings for the continuous recruitment and effort model. docs/mean-lengths.md lists the others.
model:
  start: estimated # or equilibrium, under the first year's F

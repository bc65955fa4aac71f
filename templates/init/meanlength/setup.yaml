# @package _global_
# This stock's settings for the mean-length model. docs/keys.md lists the others.
model:
  method: ehrhardt_ault # a Z for each year; or gedamke_hoenig, which does not assume an equilibrium
sensitivities: # other assumptions, each fitted and compared with the base run
  changing:
    label: Mortality in three periods
    overrides: [model.method=gedamke_hoenig, model.change_points=2]

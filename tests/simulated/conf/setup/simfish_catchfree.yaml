# @package _global_
model:
  historic_effort: ramp
  modern_year: 2001
  ban_year: 2006

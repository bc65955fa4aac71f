# @package _global_
# Porch, Eklund and Scott (2006), eq. 23 and 24.
model:
  modern_year: 1980
  ban_year: 1990
  ban_reference_years: 10
  selectivity:
    all: {form: logistic, age_at_50_percent: 2.5, slope: 0.8}

published:
  source: Porch et al. (2006)
  estimates:
    f_reduction_percent: "83"
    f_current: "0.05"
  differences: >-
    The comparison is rough. The paper prints neither its index values nor its effort before 1950, so this
    set-up starts in 1950, not 1900, and uses the series of SEDAR 47. The paper put spawning biomass near 5%
    of its unfished level in 1990, and the chance of recovery within 15 years under 40%.

# @package _global_
# SEDAR 6, section 3.3.
stock:
  management:
    msy_proxy: msy
    note: MSST, P* and the rule for Tmax are examples, not a council's choices.
    t_max: twice_t_min
data:
  series: {cpue: {use: true}}
priors:
  initial_depletion: {distribution: uniform, centre: 0.5, lower: 0.05, upper: 1} # it was fished long before 1982

sensitivities:
  fox:
    label: Fox's production curve
    origin: This assessment
    overrides: [model.form=fox]

published:
  source: SEDAR 6 (Ault et al. 2003)
  estimates: {f_current: "0.57"}
  differences: >-
    SEDAR 6 printed no estimates from ASPIC, so this is the F that it drew from all its methods together.
  review_outcome: The SEDAR 6 review panel accepted no quantitative statement of this stock's status.
  review: >-
    It questioned the effort series and the assumption of equilibrium, and could not follow how the models were
    built. It did note that F from mean lengths was always above M and the usual benchmarks.

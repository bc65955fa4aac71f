# @package _global_
# SEDAR 6, section 3.2.
sensitivities:
  catch_only:
    label: Without the diver survey, as in SEDAR 6
    origin: This assessment
    overrides: ["data.drop=[rvc]"]
  higher_m:
    label: M of 0.20, leaving 1% alive at age 23
    origin: This assessment
    overrides: [stock.M=0.2002]

published:
  source: SEDAR 6 (Ault et al. 2003)
  estimates: {f_current: "0.57"}
  differences: >-
    That is the F that SEDAR 6 drew from all its methods together, over 85% of it recreational. It let each year's
    recruitment vary freely; here recruitment has a prior, and the diver survey is fitted too.
  review_outcome: The SEDAR 6 review panel accepted no quantitative statement of this stock's status.
  review: >-
    It questioned the effort series and the assumption of equilibrium, and could not follow how the models were
    built. It did note that F from mean lengths was always above M and the usual benchmarks.

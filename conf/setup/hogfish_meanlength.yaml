# @package _global_
# SEDAR 6, sections 3.1 and 4.2-4.5.
stock:
  first_year: 1981
data:
  effort: null
  cautions: {Effort: ""}
  series: {rvc: {use: false}}
  lengths: {recreational: {use: true}}
model:
  size_limits: [456, 524] # those that SEDAR 6 considered

sensitivities:
  beverton_holt:
    label: Beverton–Holt, with no oldest age
    origin: This assessment
    overrides: [model.method=beverton_holt]
  gedamke_hoenig:
    label: Gedamke–Hoenig, out of equilibrium
    origin: This assessment
    overrides: [model.method=gedamke_hoenig]
  higher_m:
    label: M of 0.20, leaving 1% alive at age 23
    origin: This assessment
    overrides: [stock.M=0.2002]
  spread:
    label: An assumed CV of 0.1 in length at age
    origin: This assessment
    overrides: [stock.at_length.cv=0.1]

published:
  source: SEDAR 6 (Ault et al. 2003)
  estimates: {f_current: "0.566"}
  differences: >-
    SEDAR 6 pooled lengths from four sources and printed none of their means. The lengths here are derived from
    its mean weights of recreationally caught fish, which include some under the size limit, above all before 1993.
  review_outcome: The SEDAR 6 review panel accepted no quantitative statement of this stock's status.
  review: >-
    It questioned the effort series and the assumption of equilibrium, and could not follow how the models were
    built. It did note that F from mean lengths was always above M and the usual benchmarks.

# Values from SEDAR 6 (Ault et al. 2003), Table 1.2a. Lengths are fork lengths.
name: Hogfish
scientific_name: Lachnolaimus maximus
region: Florida
default_model: meanlength
background: hogfish.md

first_year: 1982
last_year: 2001
first_age: 1
last_age: 23
max_age: 23

M: 0.13025 # leaves 5% alive at the oldest age
growth: {linf: 912.57, k: 0.0798, t0: -1.776, length_unit: mm}
weight: {coefficient: 3.437671e-5, exponent: 2.909533, unit: g}
maturity: {form: knife_edge, age: 1} # the first whole age above the length below
at_length:
  first_capture: 275.5
  maturity: 165.6
  female: {intercept: 4.4601, slope: -0.00952}
  eggs_exponent: 3.05

management:
  msy_proxy: 0.3
  msst: one_minus_m
  p_star: 0.4
  t_max: generation
  note: 30% SPR is the threshold that SEDAR 6 used. MSST, P* and the rule for Tmax are examples, not a council's choices.

# @package _global_
# The age-structured synthesis of SEDAR 6, eq. 3.19.
stock:
  at_length: {cv: 0.1} # assumed
data:
  lengths: {recreational: {use: true}}
model:
  recruitment: constant
  current_f: {mean: 0.566, sd: 0.15} # from SEDAR 6's mean lengths, with an assumed SD
  catch_cv: 0.2 # assumed
  fleets:
    commercial: &knife_edge_in_length
      selectivity: {form: knife_edge, age: 1}
      size_limits: {1982: 275.5}
      release_mortality: 0 # the limit is SEDAR 6's knife edge, below which no fish die
    recreational: *knife_edge_in_length
priors:
  initial_f: {distribution: uniform, centre: 0.5, lower: 0, upper: 3}
  recruitment_rho: 0.5

sensitivities:
  no_prior_on_f:
    label: No prior on the last F
    origin: This assessment
    overrides: [model.current_f=null]
  higher_m:
    label: M of 0.20, leaving 1% alive at age 23
    origin: This assessment
    overrides: [stock.M=0.2002]

published:
  source: SEDAR 6 (Ault et al. 2003)
  estimates: {f_current: "0.57"}
  differences: >-
    The prior on the last F is centred on that same value, which came from mean lengths, so agreement is no
    check, and lengths count twice. SEDAR 6 split the diver survey into juveniles and adults and used its
    lengths. Neither was printed, so this run has the whole survey, and lengths derived from recreational weights.
  review_outcome: The SEDAR 6 review panel accepted no quantitative statement of this stock's status.
  review: >-
    It questioned the effort series and the assumption of equilibrium, and could not follow how the models were
    built. It did note that F from mean lengths was always above M and the usual benchmarks.

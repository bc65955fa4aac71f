# @package _global_
model:
  habitats: [east, west]
  seasons: 3
  stocks:
    east: {attraction: {east: 1, west: 0.5}, recruits: {east: 1}, diffusion: 0.7}
    west: {attraction: {east: 0.5, west: 1}, recruits: {west: 1}, diffusion: 0.7}
  indices:
    survey_east: {habitats: [east]}
    survey_west: {habitats: [west]}
  fleets:
    handline east: &handline
      habitats: [east]
      selectivity: {form: logistic, age_at_50_percent: 3, slope: 0.5}
      size_limits: {1991: 33}
      release_mortality: 0.7
    handline west: {<<: *handline, habitats: [west]}
    longline east: &longline
      habitats: [east]
      selectivity: {form: logistic, age_at_50_percent: 6, slope: 1}
    longline west: {<<: *longline, habitats: [west]}
    recreational east: &recreational
      habitats: [east]
      seasons: [2]
      selectivity: {form: logistic, age_at_50_percent: 2.5, slope: 0.5}
      size_limits: {1991: 40}
      release_mortality: 0.2
    recreational west: {<<: *recreational, habitats: [west]}
    closed season east: &closed
      habitats: [east]
      seasons: [1, 3]
      bycatch: true
      retains: false
      selectivity: {form: logistic, age_at_50_percent: 2.5, slope: 0.5}
      release_mortality: 0.2
    closed season west: {<<: *closed, habitats: [west]}
    shrimp east: &shrimp
      habitats: [east]
      bycatch: true
      retains: false
      selectivity: {form: table, values: [1, 0.3, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]}
      release_mortality: 1
    shrimp west: {<<: *shrimp, habitats: [west]}

priors:
  diffusion: {distribution: lognormal, log_sd: 0.7}
  attraction_east_west: {distribution: lognormal, log_sd: 1}
  attraction_west_east: {distribution: lognormal, log_sd: 1}

inference:
  starts: 4

sensitivities:
  lower_m: {label: M of 0.15, overrides: [stock.M=0.15]}

stock_id: simfish
seed: 1
out: null
stock:
  name: Simulated fish
  scientific_name: ''
  region: ''
  default_model: catchfree
  first_year: 1991
  last_year: 2015
  first_age: 1
  last_age: 10
  max_age: null
  M: 0.3
  natural_mortality:
    values: null
    first_age: null
    form: constant
    exponent: -0.288
    ages: null
  growth:
    linf: 60.0
    k: 0.25
    t0: -0.5
    length_unit: cm
  weight:
    coefficient: 0.012
    exponent: 3.0
    unit: g
    unusual: false
  maturity:
    values: null
    first_age: null
    form: logistic
    age: null
    age_at_50_percent: 3.0
    slope: 0.5
    peak_age: null
    cv: null
    descending_age: null
    descending_slope: null
  at_length:
    first_capture: null
    maturity: null
    cv: 0.0
    female: null
    eggs_exponent: null
  fecundity: null
  spawning_time: 0.25
  lifespan: long
  management:
    msy_proxy: 0.4
    msst: 0.75
    current_years: 1
    p_star: null
    ofl_sigma: null
    t_max: null
    rebuild_probability: 0.5
    note: ''
  projection:
    last_year: 2020
    recruitment_cv: null
    f: null
    catch_tonnes: null
  background: null
  text:
    introduction: ''
    management_history: ''
    life_history: ''
    catches: ''
    indices: ''
    research_recommendations: ''
    references: ''
data:
  indices: inputs/simfish_indices.csv
  catch: null
  catch_unit: null
  decimal: null
  effort: null
  f_observations: null
  f_cv: null
  f_source: ''
  series:
    adults:
      label: null
      description: ''
      use: true
      file: null
      first_year: null
      ages: null
      standardise: null
      catch_per_effort: false
      selectivity:
        values: null
        first_age: null
        form: logistic
        age: null
        age_at_50_percent: 4.0
        slope: 0.7
        peak_age: null
        cv: null
        descending_age: null
        descending_slope: null
      selectivity_from: null
      units: numbers
      timing: 0.5
      error: lognormal
      cv: null
      relative_to_unfished: false
      catchability: constant
    young:
      label: null
      description: ''
      use: true
      file: null
      first_year: null
      ages: null
      standardise: null
      catch_per_effort: false
      selectivity:
        values: null
        first_age: null
        form: dome
        age: null
        age_at_50_percent: null
        slope: null
        peak_age: 1.5
        cv: 0.5
        descending_age: null
        descending_slope: null
      selectivity_from: null
      units: numbers
      timing: 0.5
      error: lognormal
      cv: null
      relative_to_unfished: false
      catchability: constant
  lengths: {}
  compositions: {}
  landed_numbers: null
  discards: null
  releases: null
  fill: {}
  compliance: null
  cautions: {}
  drop: []
  source: ''
  index_runs_origin: ''
  simulated: true
model:
  name: catchfree
  title: Catch-free age-structured model
  default_inference: nuts
  generic_priors:
    phi1:
      distribution: uniform
      centre: 0.3
      cv: null
      sd: null
      log_sd: null
      log_variance: null
      lower: 0.0
      upper: 2.0
      lower_factor: null
      upper_factor: null
      correlated_with: null
      correlation: null
    phi2:
      distribution: normal
      centre: 1.0
      cv: 1.0
      sd: null
      log_sd: null
      log_variance: null
      lower: 0.02
      upper: 10.0
      lower_factor: null
      upper_factor: null
      correlated_with: null
      correlation: null
    phi3:
      distribution: uniform
      centre: 0.3
      cv: null
      sd: null
      log_sd: null
      log_variance: null
      lower: 0.01
      upper: 1.0
      lower_factor: null
      upper_factor: null
      correlated_with: null
      correlation: null
    m:
      distribution: lognormal
      centre: null
      cv: 0.3
      sd: null
      log_sd: null
      log_variance: null
      lower: null
      upper: null
      lower_factor: null
      upper_factor: null
      correlated_with: null
      correlation: null
    alpha_minus_1:
      distribution: lognormal
      centre: 9.8
      cv: null
      sd: null
      log_sd: null
      log_variance: 1.31
      lower: 0.01
      upper: 150.0
      lower_factor: null
      upper_factor: null
      correlated_with: null
      correlation: null
    q:
      distribution: lognormal
      centre: null
      cv: null
      sd: null
      log_sd: 2.0
      log_variance: null
      lower: null
      upper: null
      lower_factor: null
      upper_factor: null
      correlated_with: null
      correlation: null
    extra_cv:
      distribution: uniform
      centre: 0.2
      cv: null
      sd: null
      log_sd: null
      log_variance: null
      lower: 0.0
      upper: 1.0
      lower_factor: null
      upper_factor: null
      correlated_with: null
      correlation: null
    event_mortality:
      distribution: half_normal
      centre: null
      cv: null
      sd: 1.0
      log_sd: null
      log_variance: null
      lower: null
      upper: null
      lower_factor: null
      upper_factor: null
      correlated_with: null
      correlation: null
    recruitment_sd:
      distribution: fixed
      centre: 0.3872983346207417
      cv: null
      sd: null
      log_sd: null
      log_variance: null
      lower: null
      upper: null
      lower_factor: null
      upper_factor: null
      correlated_with: null
      correlation: null
    recruitment_rho:
      distribution: fixed
      centre: 0.5
      cv: null
      sd: null
      log_sd: null
      log_variance: null
      lower: null
      upper: null
      lower_factor: null
      upper_factor: null
      correlated_with: null
      correlation: null
    f_sd:
      distribution: fixed
      centre: 0.3872983346207417
      cv: null
      sd: null
      log_sd: null
      log_variance: null
      lower: null
      upper: null
      lower_factor: null
      upper_factor: null
      correlated_with: null
      correlation: null
    f_rho:
      distribution: fixed
      centre: 0.5
      cv: null
      sd: null
      log_sd: null
      log_variance: null
      lower: null
      upper: null
      lower_factor: null
      upper_factor: null
      correlated_with: null
      correlation: null
    q_sd:
      distribution: fixed
      centre: 0.1
      cv: null
      sd: null
      log_sd: null
      log_variance: null
      lower: null
      upper: null
      lower_factor: null
      upper_factor: null
      correlated_with: null
      correlation: null
    q_rho:
      distribution: fixed
      centre: 0.5
      cv: null
      sd: null
      log_sd: null
      log_variance: null
      lower: null
      upper: null
      lower_factor: null
      upper_factor: null
      correlated_with: null
      correlation: null
  recruitment: beverton_holt
  recruitment_years: null
  historic_effort: ramp
  modern_year: 2001
  effort_throughout: false
  ban_year: 2006
  ban_reference_years: 1
  selectivity: {}
  events: {}
  index_variance: cv
priors: {}
inference:
  method: nuts
  starts: 12
  chains: 4
  warmup: 500
  draws: 20
  max_draws: 20
  target_acceptance: 0.9
  max_proposals: 5000000
diagnostics:
  peels: 1
  profiles: true
  sensitivities: true
  sample_sensitivities: false
  self_test: 0
report:
  format: none
  prepared_by: ''
  prepared_for: ''
sensitivities: {}
published: null

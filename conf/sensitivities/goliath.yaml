# Runs that suit both of the SEDAR 47 models. "SEDAR 47 panel" marks what its review asked for or recommended.
lower_m:
  label: M of 0.122, for a lifespan of 56 years
  origin: SEDAR 47 panel
  overrides: [stock.M=0.121718]
ricker:
  label: Ricker recruitment
  origin: SEDAR 47 panel
  overrides: [model.recruitment=ricker]
events:
  label: Cold kills (2008, 2010) and red tide (2005), with assumed ages and priors
  origin: SEDAR 47 panel
  overrides:
    - "model.events.cold_kill_2008={years: [2008], ages: [0, 6]}"
    - "model.events.cold_kill_2010={years: [2010], ages: [0, 6]}"
    - "model.events.red_tide_2005={years: [2005], ages: [6, 99]}"
correlated_growth:
  label: Growth priors with an assumed correlation of −0.9
  origin: SEDAR 47 panel
  overrides:
    - "priors.linf={distribution: normal, cv: 0.11, lower: 150, upper: 3000}"
    - "priors.k={distribution: lognormal, log_variance: 0.00295, correlated_with: linf, correlation: -0.9}"
dome:
  label: Dome-shaped fishery selectivity, assumed to halve by age 20
  origin: SEDAR 47 panel
  overrides:
    - "model.selectivity.early={form: double_logistic, descending_age: 20, descending_slope: 3}"
    - "model.selectivity.late={form: double_logistic, age_at_50_percent: 2.5, slope: 0.8, descending_age: 20, descending_slope: 3}"
demaria:
  label: With the DeMaria index
  origin: This assessment
  overrides: [data.series.demaria.use=true]
interviews:
  label: With the interviews
  origin: This assessment
  overrides: [data.series.interviews.use=true]

# The page's words. A * in a key stands for a name of the user's or, at its start, for any group.
keys:
  stock.name: {label: Name}
  stock.first_year: {label: First year, hint: The model starts in this year.}
  stock.last_year: {label: Last year, hint: The status is that of this year.}
  stock.fished_before: {label: "Was it fished earlier?", hint: Before the first year. Leave it open if you do not know.}
  stock.max_age: {label: Oldest fish known, hint: In years. It gives natural mortality.}
  stock.M: {label: "Natural mortality, M", hint: Per year. If it is blank it comes from the oldest fish.}
  stock.m_estimator:
    label: M from the oldest fish by
    choices: {then: Then et al. 2015, hamel_cope: Hamel and Cope 2022}
  stock.first_age: {label: First age, hint: The youngest in the model. It is often 1.}
  stock.last_age: {label: Last age, hint: It holds all older fish too.}
  stock.growth: {label: Growth, hint: The von Bertalanffy curve.}
  stock.growth.linf: {label: "Asymptotic length, L∞"}
  stock.growth.k: {label: "Growth rate, K"}
  stock.growth.t0: {label: "Age at zero length, t₀"}
  stock.growth.richards: {label: "Shape of growth (Richards)", hint: Leave it blank for von Bertalanffy.}
  stock.growth.length_unit: {label: Unit of length}
  stock.weight: {label: Weight, hint: "Weight is a × length to the power b, with length in the unit of growth."}
  stock.weight.coefficient: {label: "Coefficient, a"}
  stock.weight.exponent: {label: "Exponent, b"}
  stock.weight.unit: {label: Unit of weight}
  stock.weight.unusual: {label: Allow an unusual weight, hint: Yes turns off the check on the largest fish.}
  stock.maturity: {label: Maturity}
  stock.natural_mortality: {label: Natural mortality by age}
  stock.at_length: {label: Life history by length}
  stock.text: {label: Background for the report, hint: In Markdown.}
  stock.management: {label: Other rules of the council}
  stock.management.msy_proxy:
    label: MSY proxy
    hint: "The limit on F. Give a spawning potential ratio, such as 0.4, or write msy."
  stock.management.msst:
    label: "Overfished below (MSST)"
    hint: "A share of the biomass at that F, such as 0.75 or 0.5. Or write one_minus_m."
  stock.management.p_star:
    label: "Risk, P*"
    hint: "The accepted chance of exceeding the OFL, such as 0.4. The ABC needs this or another control rule."
    slider: [0.05, 0.5, 0.01]
  stock.management.t_max:
    label: Time to rebuild, if over ten years
    choices: {generation: Tmin plus a generation, mfmt_75: That at 75% of MFMT, twice_t_min: Twice Tmin}
  stock.management.f_years: {label: Years in the current F, hint: It is their geometric mean.}
  stock.management.current_years: {label: Years in the current status}
  stock.management.structural_error:
    label: Allow for the model's own error
    hint: The odds and the ABC then include the error that it has shown on real stocks.
  stock.management.ofl_sigma: {label: Sigma of the OFL}
  stock.management.ofl_sigma_floor: {label: Least sigma of the OFL}
  stock.management.ofl_sigma_growth: {label: Growth of sigma}
  stock.management.abc_buffer: {label: ABC as a share of the OFL, hint: In place of P*.}
  stock.management.abc_f_fraction: {label: ABC at a share of MFMT, hint: In place of P*.}
  stock.management.acl_buffer: {label: ACL as a share of the ABC, hint: ""}
  stock.management.ramp: {label: Ramp, hint: "Shares of the unfished SSB, as 0.1 and 0.4 in the 40-10 rule."}
  stock.management.phase_in: {label: Phase-in}
  stock.management.phase_in.from: {label: The last ABC, hint: In the unit of the catch.}
  stock.management.recruitment: {label: Recruitment of the benchmarks, hint: ""}
  stock.management.sectors: {label: Sectors, hint: Add each by name. Their shares of the landings must sum to 1.}
  stock.management.sectors.*.share: {label: Share, hint: "", slider: [0, 1, 0.01]}
  stock.management.sectors.*.fleets: {hint: With commas between them. By default the fleet of this name.}
  stock.management.sectors.*.act_buffer: {label: Target as a share of its ACL, hint: ""}
  stock.projection: {label: Other settings of the projections}
  stock.projection.first_year: {label: First year of advice, hint: By default the year after the data.}
  stock.projection.advice_years: {label: Years of advice}
  stock.projection.interim_catch:
    label: Catches before the advice
    hint: "In the unit of the catch, as 2021: 210, 2022: 215."
  stock.projection.recruitment: {label: Future recruitment}
  stock.projection.recruitment.years:
    label: Recruitment stays at the mean of the years
    hint: If they are blank it follows the model's curve.
  stock.projection.fleets: {label: Size limits, hint: "By fleet, from the first year of advice."}
  stock.projection.fleets.*.size_limit: {hint: In the unit of growth. 0 lifts it.}
  stock.projection.fleets.*.max_size: {label: Largest size kept}
  stock.projection.fleets.*.release_mortality: {hint: The share of released fish that die.}
  stock.projection.fleets.*.released_share: {label: Share of legal fish released, hint: ""}
  data.catch_unit:
    label: Unit of the catch
    hint: Results are in this unit. So is a table that states no other.
    choices: {g: grams, kg: kilograms, lb: pounds, t: tonnes}
  data.source: {label: Source, hint: "A citation, for the report."}
  data.simulated: {label: "Are the data simulated?", hint: The report then says so.}
  data.decimal: {label: Decimal mark, hint: It is needed only where a file leaves it open.}
  data.columns: {label: Answers about columns}
  data.catch: {label: Catch}
  data.indices: {label: Indices of abundance}
  data.series: {label: Further indices}
  data.index_log_se: {label: Log SEs of the indices, hint: "A table like that of the indices, as JABBA takes."}
  data.compositions: {label: Samples of ages or lengths}
  data.compositions.*.of: {label: Sampled from, hint: "A fleet, an index, or all fleets."}
  data.lengths: {label: Mean lengths or weights}
  data.f_observations: {label: Observed F}
  data.f_cv: {label: CV of observed F}
  data.f_source: {label: Source of observed F}
  data.drop: {label: Series to leave out, hint: With commas between them.}
  data.landed_numbers: {label: Landings in numbers}
  data.not_converted: {label: What was not converted, hint: Remove a sentence once you have made it good.}
  data.series.*.kind:
    hint: A fishery's catchability tends to creep up.
    choices: {survey: Survey, fishery: Catch rate of a fishery}
  data.series.*.units: {label: Measured in}
  data.series.*.use: {label: "Fit it?"}
  data.series.*.selectivity: {hint: The ages that it sees.}
  rule.previous_catch: {label: The last advice, hint: In the unit of the catch.}
  rule.cap: {label: Least and greatest change, hint: "As multiples of the last advice, such as 0.8 and 1.2."}
  rule.index: {hint: "The names of one or more, which are averaged."}
  evaluation.rules: {hint: With commas between them. By default all.}
  evaluation.trials: {hint: "By default all of base, poor_recruitment, creep, hyperstable_index and catch_over_limit."}
  "*.form":
    label: Shape
    choices: {knife_edge: knife edge, double_logistic: double logistic, double_normal: double normal}
  "*.age_at_50_percent": {label: Age at 50%}
  "*.slope": {label: Slope, hint: In years. A smaller one is steeper.}
  "*.cv": {label: CV}
  "*.sd": {label: SD}
  "*.values": {hint: "One for each age, with commas between them."}

roles:
  ignore: Leave out
  +index: A new index
  year: Year
  end_year: Year in which the season ends
  catch: Catch
  landings: Landings
  discards: Discards
  released: Released fish
  effort: Effort
  f: Fishing mortality
  value: Values
  index: Names of indices
  fleet: Names of fleets
  stock: Names of stocks
  unit: Units
  note: Notes
  cv: CV
  se: Standard error
  log_se: SE of the logarithm
  age: Age
  length: Length
  mean_length: Mean length
  mean_weight: Mean weight
  count: Number of fish
  proportion: Proportion
  sample_size: Sample size
  sum: Add up its rows
  only: Keep only
  middle: Middles of the classes
  lower_edge: Lower edges of the classes

models:
  ensemble: "Every model that the data support, pooled. It is the place to start."
  production: "Surplus production, from catch and indices."
  ssra: "Stochastic stock reduction, with ages, from catch and indices."
  sra: "Stock reduction, with ages, from catch and indices."
  catchfree: "An age-structured model of indices that needs no catch."
  catchatage: "Statistical catch at age, with fleets, discards and samples."
  lbspr: "Spawning potential ratio, from lengths alone."
  meanlength: "Mortality from mean lengths."
  synthesis: "Continuous recruitment, from catch and effort."

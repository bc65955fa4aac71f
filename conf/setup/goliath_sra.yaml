# @package _global_
# Munyandorero (2010), Table 4.1, scenario 1.
stock:
  first_year: 1918
  last_year: 2009
  last_age: 37
  M: 0.1335314 # a survival of 0.875, the middle of the prior
  natural_mortality: {form: constant}
  growth: {linf: 222, k: 0.094, t0: -0.68, length_unit: cm}
  weight: {coefficient: 1.9267e-5, exponent: 3, unit: kg} # 19.267 kg at 100 cm
  maturity: {form: knife_edge, age: 9} # fish reach 127.5 cm at age 8.4
  spawning_time: 0
  projection: {last_year: 2019, recruitment_cv: null, catch_tonnes: 10}
  text:
    catches: >-
      This run takes commercial landings only. They are those of the whole Southeast, or of Florida where no
      total was recorded, with SEDAR 47's adjustment to 1965–1984 (SEDAR 2016). Years without a record are
      interpolated. After 1990, 2,000 kg a year stands for fish that die after release (Munyandorero 2010).
    indices: >-
      Only the Everglades catch rate is fitted. It samples juveniles, but is taken to follow the whole
      vulnerable biomass, as in Munyandorero (2010).
    references: |
      Munyandorero, J. 2010. Application of stock reduction analysis to goliath grouper (*Epinephelus itajara*) off southeastern U.S.A, 1918–2009. Florida Fish and Wildlife Research Institute, St. Petersburg.

data:
  source: SEDAR 47 (2016), Appendix B and Tables 3.4.1 and A-II.4
  catch: goliath/catch_commercial_1918.csv
  effort: null
  series:
    reef: {use: false}
    mrip_offshore: {use: false}
    mrip_estuarine: {use: false}
    enp:
      first_year: 1975
      units: weight
      timing: 0
      selectivity: &vulnerability # logistic (2.5, 0.8), and full from age 9
        form: table
        first_age: 1
        values: [
          0.1330, 0.3486, 0.6514, 0.8670, 0.9579, 0.9876, 0.9964, 0.9990, 1, 1, 1, 1, 1, 1, 1, 1, 1,
          1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1]

model:
  selectivity:
    all: *vulnerability
  index_log_variance: 0.5
  current_biomass_tonnes: {mean: 50, sd: 5000}
  current_u: {mean: 0.05, sd: 0.05}

sensitivities:
  lower_m:
    label: Survival centred on an M of 0.12
    origin: This assessment
    overrides: [stock.M=0.12]
  ricker:
    label: Ricker recruitment
    origin: This assessment
    overrides: [model.recruitment=ricker]

published:
  source: Munyandorero (2010)
  mass_unit: t
  estimates: {u_msy: "0.147", msy: "57"} # Table 4.2
  differences: >-
    The comparison is rough. That paper does not print its catches, which peaked at 137 t, so these were rebuilt
    from SEDAR 47, and its index was an earlier version of this one. It gives most likely values, not medians.
    In its two scenarios vulnerable biomass began at 1,200–1,300 t, fell to 6–9% of that by 1990, and was back
    at 65–83% by 2009.

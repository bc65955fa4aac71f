# data/hogfish/README.md says where each file comes from. Each model's set-up turns on what it fits.
source: SEDAR 6 (Ault et al. 2003), Tables 2.3, 2.5, 2.6c and 4.1
catch: hogfish/catch.csv
catch_unit: kg
effort: hogfish/effort.csv
indices: hogfish/indices.csv
compliance: hogfish/compliance.csv
fill:
  commercial: {years: [1982, 1984], mean_of: [1985, 1987]}
cautions:
  Effort: >-
    The SEDAR 6 review panel rejected angling effort as a basis for an index, and commercial effort before 1994
    as not comparable. Both are in the only effort series that was printed, which this run uses.

series:
  rvc:
    label: Diver survey
    description: Fish for each diver station in the Keys. No ages are stated, so all from age 1 are assumed
    selectivity: {form: knife_edge, age: 1}
  cpue:
    use: false
    label: Catch rate
    description: Total catch over total standardised effort
    catch_per_effort: true
    units: weight

lengths:
  recreational:
    use: false
    label: Recreational catch
    file: hogfish/recreational_mean_weight.csv
    unit: kg
    fleet: recreational

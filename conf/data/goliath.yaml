# data/goliath/README.md says where each file comes from.
source: SEDAR 47 (2016), Appendix B and Table 3.4.1
indices: goliath/indices.csv
effort: goliath/effort.csv
catch: goliath/catch.csv
catch_unit: kg
drop: []
index_runs_origin: SEDAR 47 panel # which asked for such runs of its stock reduction analysis

series:
  reef:
    label: REEF divers
    description: Volunteer divers' counts on Florida reefs and wrecks
    selectivity: {form: logistic, age_at_50_percent: 9.5644, slope: 1.3303}
  enp:
    label: Everglades creel
    description: Anglers' catch rates in Everglades National Park
    selectivity: {form: dome, peak_age: 1.7857, cv: 0.4948}
  mrip_offshore:
    label: MRIP offshore
    description: Anglers' catch rates offshore
    selectivity: {form: logistic, age_at_50_percent: 9.5644, slope: 1.3303}
  mrip_estuarine:
    label: MRIP estuarine
    description: Anglers' catch rates in estuaries
    selectivity: {form: dome, peak_age: 1.7857, cv: 0.4948}
  demaria:
    use: false
    label: DeMaria
    description: One spearfisher's counts at a few aggregation sites
    selectivity: {form: logistic, age_at_50_percent: 9.5644, slope: 1.3303}
  interviews:
    use: false
    label: Interviews
    description: Nine fishers' and divers' recollection of the adults left by 1990
    file: goliath/interviews.csv
    relative_to_unfished: true
    selectivity: {form: knife_edge, age: 6}

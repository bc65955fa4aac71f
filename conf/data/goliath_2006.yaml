# The series of Porch et al. (2006). That paper prints no index values, so these are SEDAR 47's.
defaults: [goliath, _self_]

source: SEDAR 47 (2016), Appendix B and Table 3.4.1; Porch et al. (2006), Table 1
index_runs_origin: ""
series:
  reef:
    selectivity: {form: knife_edge, age: 6}
  enp:
    selectivity: {form: dome, peak_age: 3.47, cv: 0.34}
  mrip_offshore: {use: false}
  mrip_estuarine: {use: false}
  demaria:
    use: true
    selectivity: {form: knife_edge, age: 6}
  interviews: {use: true}

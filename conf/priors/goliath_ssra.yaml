# SEDAR 47 (2016), section 6.3.
msy_tonnes: {distribution: uniform, centre: 70, lower: 1, upper: 200}
f_msy: {distribution: uniform, centre: 0.1, lower: 0.01, upper: 0.5}
recruitment_sd: 0.6
extra_cv: 0

# Munyandorero (2010), Table 4.1, scenario 1.
msy_tonnes: {distribution: uniform, lower: 13.74, upper: 80}
u_msy: {distribution: uniform, lower: 0.02, upper: 0.25}
survival: {distribution: uniform, lower_factor: 0.9142857, upper_factor: 1.0857143} # 0.8 to 0.95; moves with stock.M
recruitment_sd: 0.98
extra_cv: 0

# SEDAR 47 (2016), Table 7.2.1. A prior without a centre takes the value stated in the other groups.
phi1: {distribution: uniform, centre: 0.3, lower: 0, upper: 0.5}
phi2: {distribution: normal, centre: 1, cv: 1, lower: 0.02, upper: 10}
phi3: {distribution: gamma, centre: 0.16464, cv: 0.4, lower: 0.01, upper: 0.9}
# The centre follows stock.M. At its default the bounds are 0.01 and 0.7.
m: {distribution: normal, cv: 0.25, lower_factor: 0.0174055, upper_factor: 1.218387}
alpha_minus_1: {distribution: lognormal, centre: 2.648087, log_variance: 1.310438, lower: 0.01, upper: 150}
linf: {distribution: normal, cv: 0.11, lower: 150, upper: 3000}
k: {distribution: lognormal, log_variance: 0.00295, lower: 0, upper: 10}
q: {distribution: normal, centre: 0.5, cv: 2, lower: 0.01, upper: 10} # for each index
extra_cv: {distribution: uniform, centre: 0.2, lower: 0, upper: 1}

fishery_early_age_at_50_percent: {distribution: normal, cv: 2, lower: 2, upper: 15}
fishery_early_slope: {distribution: normal, cv: 0.5, lower: 0.5, upper: 3}
fishery_late_age_at_50_percent: {distribution: normal, cv: 2, lower: 2, upper: 15}
fishery_late_slope: {distribution: normal, cv: 0.5, lower: 0.5, upper: 3}

reef_age_at_50_percent: {distribution: normal, cv: 0.075, lower: 4, upper: 15}
reef_slope: {distribution: normal, cv: 0.25, lower: 0.5, upper: 3}
mrip_offshore_age_at_50_percent: {distribution: normal, cv: 0.075, lower: 4, upper: 15}
mrip_offshore_slope: {distribution: normal, cv: 0.25, lower: 0.5, upper: 3}
mrip_estuarine_peak_age: {distribution: normal, cv: 0.075, lower: 0, upper: 7}
mrip_estuarine_cv: {distribution: normal, cv: 0.25, lower: 0.01, upper: 2}

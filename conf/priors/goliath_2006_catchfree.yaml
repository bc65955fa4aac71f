# Porch et al. (2006). The paper only draws its priors on phi1 to phi3, so their shapes are SEDAR 47's.
phi1: {distribution: uniform, centre: 0.3, lower: 0, upper: 0.5}
phi2: {distribution: normal, centre: 1, cv: 1, lower: 0.02, upper: 10}
phi3: {distribution: gamma, centre: 0.16464, cv: 0.4, lower: 0.01, upper: 0.5}
m: {distribution: lognormal, cv: 0.4} # the median is stock.M
alpha_minus_1: {distribution: lognormal, centre: 9.8, log_variance: 1.31, lower: 0.01, upper: 150}
q: {distribution: normal, centre: 0.5, cv: 2, lower: 0.01, upper: 10}

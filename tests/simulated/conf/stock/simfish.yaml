# A simulated stock. tests/reference.py makes its data.
name: Simulated fish
default_model: catchfree
first_year: 1991
last_year: 2015
first_age: 1
last_age: 10
M: 0.3
growth: {linf: 60, k: 0.25, t0: -0.5, length_unit: cm}
weight: {coefficient: 0.012, exponent: 3, unit: g}
maturity: {form: logistic, age_at_50_percent: 3, slope: 0.5}
spawning_time: 0.25
management: {msy_proxy: 0.4, msst: 0.75}
projection: {last_year: 2020}

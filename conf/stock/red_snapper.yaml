# Invented values, in the design of Porch (2004). tests/two_stocks.py simulates the data.
name: Simulated red snapper
region: Two invented stocks, east and west
default_model: catchatage

first_year: 1991
last_year: 2020
first_age: 1
last_age: 15

M: 0.2
growth: {linf: 86, k: 0.19, t0: -0.4, length_unit: cm}
weight: {coefficient: 1.7e-5, exponent: 2.95, unit: kg}
maturity: {form: knife_edge, age: 3}
at_length: {cv: 0.1}
spawning_time: 0.5

management: {msy_proxy: 0.3, msst: 0.75, p_star: 0.4, t_max: generation, note: These rules are examples.}

text:
  introduction: >-
    These data are simulated, to show the model that Porch (2004) proposed for red snapper in the Gulf of Mexico.
    The report says nothing about the real stock.

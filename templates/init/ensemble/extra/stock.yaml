# first_caught: {age: 3} # roughly; or {length: 35}, in the unit of growth. By default near maturity

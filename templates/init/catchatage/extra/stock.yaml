# at_length: {cv: 0.1} # the spread of length at each age, for size limits and samples of lengths
# sexes: # for a fish that changes sex, as many reef fish do
#   spawners: both # whose biomass is the SSB: females, males or both
#   males_at_age: {form: logistic, age_at_50_percent: 7, slope: 1} # the share that are male

# Priors, each for the members that have that parameter. A number fixes one.
# The members' own apply until you take the # off a line and change it. docs/models.md explains them.
# usual_f_ratio: 1 # F over that at MSY when most of the catch was taken. By default 0.8 to 2, by the first catches
# usual_f_sd: 0.65 # how unsure that is, as a log SD
# steepness: {distribution: beta, centre: 0.73, sd: 0.1}
# creep: {distribution: normal, centre: 0.01, sd: 0.01} # the yearly rise in a fishery's catchability

method: sir
starts: 12 # searches for the mode
draws: 1000 # the effective sample size at which it stops proposing
max_proposals: 5000000

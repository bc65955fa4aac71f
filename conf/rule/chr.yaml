function: chr
title: ICES constant harvest rate rule
source: ICES technical guidance for category 3 stocks (Fischer et al. 2022)
cap: [0.7, 1.2] # on the change from the last advice, while the index is above its trigger
buffer: 0.5 # m
harvest_rate: null # catch over index; by default its mean in the years with large fish

function: rb
title: ICES rb rule
source: ICES technical guidance for category 3 stocks (Fischer et al. 2021)
cap: [0.7, 1.2] # on the change from the last advice, while the index is above its trigger
interval: 2
buffer: 0.5 # m

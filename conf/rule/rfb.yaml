function: rfb
title: ICES rfb rule
source: ICES technical guidance for category 3 stocks (Fischer et al. 2020)
cap: [0.7, 1.2] # on the change from the last advice, while the index is above its trigger
interval: 2
buffer: null # m; by default 0.95 for a growth rate K under 0.2, and 0.9 up to 0.32

function: ismooth
title: Ismooth
source: NOAA Northeast Fisheries Science Center
years: 3 # of the mean catch that it scales

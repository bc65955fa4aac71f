function: index_ratio
title: Index ratio
source: Huynh et al. (2020)
buffered: false # true takes one year of the index, and adds the SD of its residuals

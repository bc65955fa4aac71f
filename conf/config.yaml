# `data` defaults to the stock's name; `priors` and `setup` to STOCK_MODEL, where that file exists.
defaults:
  - _self_
  - stock: null
  - data: null
  - model: null
  - priors: null
  - inference: nuts
  - diagnostics: full
  - report: pdf
  - setup: null

seed: 1
out: null # a new dated folder under reports/

# @package _global_
# This stock's settings for the $model model, under the key `model`. conf/model/$model.yaml lists them.
sensitivities: {} # other assumptions, as NAME: {label: Lower M, overrides: [stock.M=0.2]}

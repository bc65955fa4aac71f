# @package _global_
# Hogfish as a fish that changes from female to male. Choose it with model=catchatage setup=hogfish_hermaphrodite.
defaults: [hogfish_catchatage, _self_]

stock:
  # The share of females at each length is stock.at_length.female, from SEDAR 6's Table 1.2a.
  sexes: {spawners: both} # since it is not known how few males are too few (Brooks et al. 2008)
model:
  lengths: {} # so that the share of females is averaged over the lengths of each age

sensitivities:
  females_alone:
    label: SSB of females alone
    origin: This assessment
    overrides: [stock.sexes.spawners=females]
  males_alone:
    label: SSB of males alone
    origin: This assessment
    overrides: [stock.sexes.spawners=males]

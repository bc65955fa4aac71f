"""The age-structured production model of Martell et al. (2008), as used in SEDAR 47."""

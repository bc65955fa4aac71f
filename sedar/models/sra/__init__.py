"""The stochastic stock reduction analysis of Walters et al. (2006)."""

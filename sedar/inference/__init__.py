"""Priors, the mode and sampling. The only package that imports TensorFlow Probability."""

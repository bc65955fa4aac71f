"""Biological processes as pure JAX functions. Age is the last axis, and the last age is a plus group."""

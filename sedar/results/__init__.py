"""The result of an assessment, and its files. Imports no JAX."""

"""From files to checked, typed tables. Imports no JAX."""

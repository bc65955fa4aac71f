"""From YAML groups and overrides to one checked `Config`. Imports no JAX."""

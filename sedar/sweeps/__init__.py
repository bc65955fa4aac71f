"""Runs an assessment for every combination of some values, and compares the runs."""

"""Projections, the OFL and ABC, and rebuilding plans, written once against the model protocol."""

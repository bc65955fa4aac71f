"""Checks on a fit, written once against the model protocol."""

"""Benchmarks, status and projections, written once against the model protocol."""

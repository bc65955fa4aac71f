"""Runs inference, advice and diagnostics on a model, and gathers what they give into a result."""

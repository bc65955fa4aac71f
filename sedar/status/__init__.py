"""The benchmarks, the status criteria and the outcome of each draw."""

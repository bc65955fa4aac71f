"""One status and one catch advice from several runs.

pooling           mixes the runs' draws by weight
mixture           mixes unlike models, in the terms of one of them
weights           the weights that the user states
sensitivity_runs  pools a run with its sampled sensitivity runs
stored_runs       makes a stored run's draws ready to project again
"""

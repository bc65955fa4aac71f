"""The stages of a run before and after its fit. `assessment.py` calls them.

preparing       all that can refuse a run before its fit
spare_thread    compiles for the next stages while one runs
refitting       peels, profiles and sensitivity runs
review          runs the diagnostics, and has the verdicts judged
gather          makes the `Result`, with `tabulate` for its tables and `inference_data` for its draws
advise_again    new advice from a stored run, whose config and data come from `stored_inputs`
meeting         the same for a run that stays loaded, with nothing written
interim_inputs  the data for a rule on an index, from a stock with no model or from a stored run
members         which models an ensemble runs; `ensemble_run` runs them, and `combine` makes their `Result`
"""

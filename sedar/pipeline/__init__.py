"""The stages of a run after its fit, and the gathering of their result. `assessment.py` calls them."""

"""Whether a run has a verdict, how far it can be trusted, and what would mend it."""

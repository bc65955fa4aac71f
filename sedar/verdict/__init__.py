"""Whether a run has a verdict, how far it can be trusted, and what would mend it.

judge        gives every verdict and its standing, and lists the doubts that make one provisional
of_members   an ensemble's verdict, from those of its members
announcement the verdict as it is printed, before the checks
evidence     what a verdict is judged on, from a run or from a refit
faults       what denies a verdict, each fault with its remedy
assumptions  what a run's own inputs put in doubt
"""

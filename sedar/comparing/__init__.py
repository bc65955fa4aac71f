"""From one assessment to the next: stored runs side by side, and the bridge between two.

assessed     one run's settings and data, cut into the pieces that can differ
differences  what differs between runs, in words
moves        the steps that turn one run into another
bridge       fits those steps
run          the command
"""

"""Where a check fails. The verdict's standing and the report's checklist share these."""

LARGE_RMSE = 1.5  # of standardised residuals
RARE = 0.05  # a p value
RHO_RANGE = {"long": (-0.15, 0.20), "short": (-0.22, 0.30)}  # by lifespan (Hurtado-Ferro et al. 2015)
BETTER_FIT = 0.01  # a fall in the objective along a profile
FEWEST_POINTS = 4  # in a series whose fit can be tested
HARDLY = 0.25  # Kuiper's distance. A shift of 0.6 SD, or an interval 1.7 times narrower, is about this
CLOSE_CALL = 0.25  # the chance that a verdict is wrong, with structural error, above which it is provisional

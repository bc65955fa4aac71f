"""Whether each series scatters around the fit as the model assumes."""

import numpy as np
import pandas as pd
from scipy import special

from sedar.diagnostics.retrospective import mase
from sedar.models.protocol import Setup
from sedar.standards.thresholds import FEWEST_POINTS

_ONE_SIGN = 0.001  # The test then has no variance. This is the p that ss3diags gives
_NAIVE_FLOOR = 0.1  # on the error of repeating the last value, in the adjusted MASE of ss3diags
_NEGLIGIBLE = 0.25  # standard errors: a series that is met this closely has no trend to miss


def runs_test(residuals: np.ndarray) -> float:
    """Wald and Wolfowitz's one-sided p for too few runs of signs, by the normal approximation."""
    signs = np.sign(residuals[residuals != 0])
    size, above = len(signs), int((signs > 0).sum())
    if size < FEWEST_POINTS:
        return np.nan
    if above in (0, size):
        return min(_ONE_SIGN, 0.5 ** (size - 1))
    mixed = 2 * above * (size - above)
    runs = 1 + (signs[1:] != signs[:-1]).sum()
    mean = 1 + mixed / size
    variance = mixed * (mixed - size) / (size**2 * (size - 1))
    return float(special.ndtr((runs - mean) / np.sqrt(variance)))


def predictive_p(residuals: np.ndarray) -> float:
    """The chance that new data would fit worse than the real data, from standardised residuals [draw, point].

    For any one draw the new data's sum of squares is chi-squared, so none need be simulated.
    """
    return float(special.chdtrc(residuals.shape[1], (residuals**2).sum(axis=1)).mean())


def series_checks(
    setup: Setup, at_mode: np.ndarray, sampled: np.ndarray | None, hindcast: pd.DataFrame
) -> pd.DataFrame:
    """From residuals [series, year] at the mode and [draw, series, year] in a sample."""
    rows = []
    for row, (name, used) in enumerate(zip(setup.model.series, setup.data.observations.used, strict=True)):
        if name in setup.series.exact:
            continue
        residuals = at_mode[row, used]
        rmse = np.sqrt((residuals**2).mean())
        runs_p = runs_test(residuals) if rmse > _NEGLIGIBLE else np.nan
        predictive = np.nan if sampled is None else predictive_p(sampled[:, row, used])
        forecasts = hindcast[hindcast["series"] == name]
        of_forecasts = mase(forecasts), mase(forecasts, _NAIVE_FLOOR), len(forecasts)
        rows.append((name, len(residuals), rmse, np.abs(residuals).max(), runs_p, predictive, *of_forecasts))
    of_fit = ["series", "points", "rmse", "largest", "runs_p", "predictive_p"]
    return pd.DataFrame(rows, columns=[*of_fit, "mase", "mase_adjusted", "forecasts"])

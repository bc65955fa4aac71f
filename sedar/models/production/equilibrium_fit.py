"""Fox's fit of catch rate to effort, as if each year were an equilibrium (SEDAR 6, eq. 3.21)."""

import numpy as np
from scipy import optimize, special

from sedar.inputs.dataset import Dataset
from sedar.models.production.model import Production
from sedar.models.protocol import AtMode
from sedar.standards.exhibits import Exhibit, Pane, mark


def catch_rate(effort: np.ndarray, unfished: float, slope: float, shape: float) -> np.ndarray:
    """(a + b f)^(1 / (m - 1)), in a form with a limit at a shape m of 1. Yield peaks at 1 / (slope m)."""
    return unfished * np.nan_to_num(special.inv_boxcox(-slope * effort, shape - 1))


def fit(effort: np.ndarray, rate: np.ndarray, shape: float) -> tuple[float, float]:
    """The unfished catch rate and the slope, by least squares on logarithms."""

    def misses(x: np.ndarray) -> np.ndarray:
        return np.log(catch_rate(effort, np.exp(x[0]), x[1] / effort.max(), shape) + 1e-30) - np.log(rate)

    x = optimize.least_squares(misses, [np.log(rate).mean(), 0.0]).x
    return float(np.exp(x[0])), float(x[1] / effort.max())


def exhibits(model: Production, dataset: Dataset, unit: str, mode: AtMode) -> list[Exhibit]:
    killed = dataset.removals.killed.weighed
    totals = dict(zip(killed.years, killed.by_year(killed.years, dataset.mass_unit), strict=True))
    # Without effort data, effort is the catch over the first index.
    by_year = dataset.effort or {
        p.year: totals[p.year] / p.value for p in dataset.indices if p.series == model.series[0] and p.value
    }
    pairs = [(effort, totals[year]) for year, effort in by_year.items() if effort and totals[year]]
    if len(pairs) < 3:
        return []
    effort, catch = np.array(pairs).T
    shape = float(model.shape or mode.values["shape"])
    unfished, slope = fit(effort, catch / effort, shape)
    text = (
        "Fox's equilibrium fit (Fox 1975) finds no MSY, because the catch rate does not fall as effort rises"
    )
    reach = 1.1 * effort.max()
    if slope > 0:
        peak = 1 / (slope * shape)
        msy = peak * float(catch_rate(np.array(peak), unfished, slope, shape))
        reach = max(reach, min(1.3 * peak, 3 * reach))
        text = (
            f"Fox's equilibrium fit (Fox 1975) puts MSY at {_rounded(msy)} {unit}, against "
            f"{_rounded(mode.estimates['msy'])} at this model's mode, and at {peak / effort.max():.2f} times "
            "the highest effort seen"
        )
    text += "" if dataset.effort else " (effort being taken as the catch over the first index)"
    grid = np.linspace(0, reach, 60)
    axis = "Effort (its own units)" if dataset.effort else "Effort (catch over the first index)"
    curve = catch_rate(grid, unfished, slope, shape)
    panes = [
        Pane(
            title=title,
            x=axis,
            y=y,
            marks=[mark("line", grid, line, "Equilibrium fit"), mark("points", effort, seen, "Years")],
        )
        for title, y, line, seen in (
            ("Catch rate", f"{unit} for each unit of effort", curve, catch / effort),
            ("Catch", unit, curve * grid, catch),
        )
    ]
    return [
        Exhibit(
            key="equilibrium_fit",
            section="6.10",
            text=f"{text}. It takes every year for an equilibrium, which overstates what a declining stock "
            "can yield, and is only for comparison",
            caption="Fox's equilibrium fit, with the same shape as the model.",
            alt="Points of catch rate and of catch against effort, with fitted curves.",
            panes=panes,
        )
    ]


def _rounded(value: float | np.ndarray) -> str:
    return f"{float(f'{float(value):.3g}'):,.12g}"

"""MSY against the rate that takes it, and that rate by year, as in Munyandorero (2010)."""

from collections.abc import Iterator

import numpy as np

from sedar.report.figures.style import GREY, IN_FULL, Plot, bands, panels
from sedar.results.result import Result
from sedar.standards.formatting import number, within_sentence

_MOST_POINTS = 500


def msy_and_its_rate(result: Result) -> Iterator[Plot]:
    estimates = result.estimates
    names = "u_msy" if "u_msy" in estimates.index else "f_msy", "msy"
    if not (set(names) <= set(estimates.index) and result.has_spread):
        return
    draws = np.array([result.draws["posterior"][name].to_numpy().ravel() for name in names])
    draws = draws[:, np.isfinite(draws).all(axis=0)]
    if not draws.size or (np.ptp(draws, axis=1) <= 1e-9 * draws.max(axis=1)).any():
        return
    low, high = np.quantile(draws, [0.005, 0.99], axis=1, keepdims=True)
    shown = draws[:, ((low <= draws) & (draws <= high)).all(axis=0)]
    figure, (axes,) = panels(1, height=2.8, width=5.2)
    step = max(1, shown.shape[1] // _MOST_POINTS)
    axes.plot(*shown[:, ::step], ".", color=GREY, markersize=2.6, markeredgewidth=0, label="Draws")
    axes.centres(result, *names)
    axes.label_axes(result.label_with_unit(names[0]), result.label_with_unit("msy"), from_zero=False)
    axes.xaxis.set_major_formatter(IN_FULL)
    axes.legend_below()
    rate = within_sentence(result.label(names[0]))
    caption = f"MSY against the {rate}, in some of the draws. The most extreme few are left out."
    centre = [number(estimates.at[name, "median"]) for name in names]
    alt = f"A cloud of points around a rate of {centre[0]} and an MSY of {centre[1]} {result.unit('msy')}."
    yield Plot("msy", "6.9", figure, caption, alt)


def harvest_rate(result: Result) -> Iterator[Plot]:
    if (rows := result.trajectory("harvest_rate")).empty:
        return
    figure, (axes,) = panels(1, height=2.3)
    axes.ribbon(rows.index, rows, name=result.label("harvest_rate"))
    if "u_msy" in result.estimates.index:
        axes.limit_line(result.estimates.at["u_msy", "median"], result.label("u_msy"))
        axes.legend_below()
    axes.label_quantity(result, "harvest_rate")
    caption = f"The year's catch as a share of the vulnerable biomass at its start. {bands(result)}"
    rates = rows["median"]
    peak, last = number(rates.max()), number(rates.iloc[-1])
    alt = f"A band that peaks at {peak} in {rates.idxmax()} and ends at {last}."
    yield Plot("harvest_rate", "6.9", figure, caption, alt)

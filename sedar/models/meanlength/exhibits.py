"""Isopleths over F and the size limit, advice on that limit, and the control rule, all at the mode."""

import numpy as np

from sedar.biology.arrays import Array, jax
from sedar.config.stock import AgedStock
from sedar.models.meanlength.model import MeanLengthModel
from sedar.models.protocol import AtMode
from sedar.standards.exhibits import Exhibit, Pane, mark


def exhibits(model: MeanLengthModel, stock: AgedStock, stated: list[float], mode: AtMode) -> list[Exhibit]:
    life, unit = model.life(mode.values), stock.growth.length_unit
    now = float(life.first_capture)
    f = float(mode.estimates["f_current"])
    mfmt = float(mode.estimates["mfmt"])

    def per_recruit(f: Array, limit: Array) -> Array:
        own = life._replace(first_capture=limit)
        female = own.female_spr(f, model.female, model.eggs_exponent)
        return jax.numpy.array([own.yield_per_recruit(f), own.spr(f), female, own.mean_length(f)])

    def on_grid(rates: np.ndarray, limits: np.ndarray) -> np.ndarray:
        """[quantity, limit, F]"""
        return np.moveaxis(
            jax.jit(jax.vmap(jax.vmap(per_recruit, (0, None)), (None, 0)))(rates, limits), -1, 0
        )

    largest = 0.97 * float(life.growth.length(life.max_age))
    limits = np.linspace(min(0.5 * now, 0.2 * largest), largest, 600)
    rates = np.linspace(0, max(1.5 * f, 3 * mfmt), 41)
    chosen = np.array([now, *(limit for limit in stated if limit < largest)])
    grid = on_grid(np.append(rates, [f, mfmt]), np.append(limits, chosen))
    ypr, spr, target = grid[0, : len(limits)], grid[1, : len(limits)], float(life.spr(mfmt))
    enough = np.flatnonzero(spr[:, -2] >= target)
    rows = [("Present limit, current F", len(limits), -2), ("Present limit, MFMT", len(limits), -1)]
    advice = f"At the current F the present size limit keeps SPR above {target:.0%}"
    if f > mfmt:
        advice = f"At the current F no size limit would bring SPR up to {target:.0%}"
        if len(enough):
            rows.append((f"Least limit for {target:.0%} SPR, current F", int(enough[0]), -2))
            advice = (
                f"At the current F the size limit would have to rise from {now:g} to "
                f"{limits[enough[0]]:.3g} {unit} to bring SPR up to {target:.0%}"
            )
    rows += [
        (f"Limit of greatest yield, {name}", int(ypr[:, j].argmax()), j)
        for name, j in (("current F", -2), ("MFMT", -1))
        if f or j == -1
    ]
    rows += [("Stated limit, current F", len(limits) + i, -2) for i in range(1, len(chosen))]
    cases, i, j = (list(column) for column in zip(*rows, strict=True))
    gain = 100 * (grid[0, i, j] / grid[0, len(limits), -2] - 1) if f else np.full(len(rows), np.nan)
    whose = "both sexes" if life.sexes is None else "those in the SSB"
    here = mark("points", [f], [now], "Now")
    axes = {"x": "F (per year)", "y": f"Size limit ({unit})", "from_zero": False}
    best = mark("guide", rates[1:], limits[ypr[:, 1 : len(rates)].argmax(axis=0)], "Greatest yield at each F")
    return [
        _control_rule(mode, stock, list(model.measured) or slice(None)),
        Exhibit(
            key="size_limits",
            section="6.8",
            text=advice,
            caption="Size limits: the equilibrium for each recruit, at the mode.",
            columns={
                "Case": cases,
                f"Limit ({unit})": np.append(limits, chosen)[i],
                "F": np.array([f, mfmt])[j],
                "Yield (kg)": grid[0, i, j],
                "Gain (%)": gain,
                f"SPR, {whose}": grid[1, i, j],
                "SPR, females": grid[2, i, j],
                f"Mean length ({unit})": grid[3, i, j],
            },
            decimals={"Gain (%)": 0},
            note="Every fish under the limit is taken to be released, and to live. The SPR of females "
            "counts their eggs.",
            is_advice=True,
        ),
        Exhibit(
            key="isopleths",
            section="6.8",
            text="Isopleths show every pairing of F and size limit",
            caption=f"Yield per recruit and SPR of {whose}, by F and size limit, at the mode.",
            alt="Two contour maps, with a point for the present fishery.",
            panes=[
                Pane(
                    title=title,
                    marks=[mark("contours", rates, limits[::12], z=z[::12, : len(rates)]), *more, here],
                    **axes,
                )
                for title, z, more in (("Yield per recruit (kg)", ypr, [best]), ("SPR", spr, []))
            ],
        ),
    ]


def _control_rule(mode: AtMode, stock: AgedStock, known: list[int] | slice) -> Exhibit:
    x = mode.trajectory["ssb"] / mode.estimates["ssb_ref"]
    y = mode.trajectory["f_ratio"]
    edge = stock.msst_fraction
    marks = [
        mark("guide", [0, edge, max(1.5, x.max())], [0, 1, 1], "Limit control rule"),
        mark("path", x, y, "Each year"),
        mark("points", x[-1:], y[-1:], str(stock.last_year)),
    ]
    return Exhibit(
        key="control_rule",
        section="6.6",
        text="F was above the limit control rule, which falls in proportion to SSB below MSST, in "
        f"{(y > np.minimum(x / edge, 1))[known].sum()} of {len(y[known])} years",
        caption="The stock against the limit control rule, at the mode.",
        alt="A path of years, and a line that rises to 1 and then stays level.",
        panes=[Pane(x="SSB / reference SSB", y="F / MFMT", marks=marks)],
    )

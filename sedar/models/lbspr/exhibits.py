"""The fit to the lengths, and each year's estimates, at the mode."""

import numpy as np

from sedar.biology.arrays import jax
from sedar.models.common.sample_exhibits import SampleFit, sample_exhibits
from sedar.models.lbspr.model import LengthBasedSpr, Samples
from sedar.models.protocol import AtMode
from sedar.standards.exhibits import Exhibit, Pane, mark

_SHOWN = 6  # years


def exhibits(
    model: LengthBasedSpr, samples: Samples, measured: list[int], unit: str, mode: AtMode
) -> list[Exhibit]:
    shares = jax.jit(model.shares)
    fitted, unfished = (
        np.array(shares({**mode.values, "f_over_m": fished * mode.values["f_over_m"]}, samples))
        for fished in (1.0, 0.0)
    )
    sizes = samples.fish.sum(axis=1)
    years = np.array(measured)
    fit = SampleFit(
        "Lengths in the catch", "length", unit, years, samples.middles, samples.fish, fitted, sizes
    )
    panes = [
        Pane(
            title=str(year),
            x=f"Length ({unit})",
            y="Share of the fish",
            marks=[
                mark("bars", samples.middles, fit.shares[row], "Observed"),
                mark("line", samples.middles, fitted[row], "Fitted"),
                mark("guide", samples.middles, unfished[row], "With no fishing"),
            ],
        )
        for row, year in list(enumerate(measured))[-_SHOWN:]
    ]
    selectivity = model.fishing(mode.values)[1]
    return [
        Exhibit(
            key="length_fits",
            section="6.4",
            text="The gap between the fitted lengths and those with no fishing is what shows F",
            caption="Lengths in the catch of the last years, and their fit at the mode.",
            alt="For each year, the observed and fitted shares of fish by length, and those with no fishing.",
            panes=panes,
        ),
        Exhibit(
            key="spr_by_year",
            section="6.4",
            text="Each year's lengths give an F and an SPR of their own",
            caption="Estimates by year, at the mode.",
            columns={
                "Year": [str(year) for year in measured],
                "Fish counted": sizes,
                f"50% selected ({unit})": np.array(selectivity.length),
                f"95% selected ({unit})": np.array(selectivity.length + selectivity.width),
                "F / M": np.array(mode.values["f_over_m"]),
                "SPR": mode.trajectory["ssb"][np.array(model.measured)],
            },
            decimals={"Fish counted": 0},
        ),
        *sample_exhibits([fit]),
    ]

"""Builds the mean-length model for a stock."""

import math
from functools import partial

import numpy as np
from scipy import optimize

from sedar.biology.arrays import in_numpy
from sedar.biology.continuous import Lifetime
from sedar.config.schema import Config
from sedar.errors import SedarError
from sedar.inputs.dataset import Dataset
from sedar.inputs.indices import IndexPoint
from sedar.inputs.lengths import MeanLength
from sedar.inputs.spans import year_ranges
from sedar.models import protocol
from sedar.models.common.life import stated_values
from sedar.models.common.lifetime import LifeByLength
from sedar.models.common.surveys import observations_of
from sedar.models.meanlength.exhibits import exhibits
from sedar.models.meanlength.model import MeanLengthModel, mean_length
from sedar.models.meanlength.settings import Settings
from sedar.models.protocol import Data, Parameter, Profile

_RELATIVE = ("ssb", "ssb_current", "ssb_ref", "msst")


@in_numpy()
def set_up(config: Config, dataset: Dataset) -> protocol.Setup:
    settings, stock, years, points = config.model, config.stock.aged(), config.stock.years, dataset.lengths
    assert isinstance(settings, Settings)
    if not points:
        raise SedarError(
            f"data.lengths has no lengths in {year_ranges(years)}, and this model needs them. Name a "
            "file there."
        )
    by_length, parameters, life_history = LifeByLength.of(stock)
    life, unit = by_length(stated_values(parameters)), stock.growth.length_unit
    annual, lifespan = settings.method != "gedamke_hoenig", settings.method == "ehrhardt_ault"
    points, notes = _telling(points, life, lifespan)
    sources, measured = tuple(dict.fromkeys(p.source for p in points)), sorted({p.year for p in points})
    _check(points, life, lifespan, unit)
    if annual and years[0] < (first := min(measured[0], years[-3])):
        raise SedarError(
            f"stock.first_year is {years[0]}, but the lengths begin in {measured[0]}, and this method knows "
            f"nothing of earlier years. Set it to {first}."
        )
    if annual:
        points = [point._replace(cv=point.cv or _cv_from_size(point, life, lifespan)) for point in points]
        parameters.insert(0, Parameter("annual_z", "Total mortality", 2 * stock.M, role="z", years=measured))
    else:
        parameters[:0] = _steps(settings.change_points, measured, stock.M, float(life.first_capture), unit)
    # The share of `length_sd` squared that is in each variance.
    shares = np.ones((len(sources), len(years)))
    for point in points:
        shares[sources.index(point.source), years.index(point.year)] = 1 / (point.fish or 1)
    lengths = stock.at_length
    model = MeanLengthModel(
        series=sources,
        life=by_length,
        method=settings.method,
        years=years,
        ages=stock.ages,
        measured=tuple(years.index(year) for year in measured) if annual else (),
        periods=0 if annual else settings.change_points + 1,
        female=(lengths.female.intercept, lengths.female.slope) if lengths.female else None,
        eggs_exponent=lengths.eggs_exponent,
    )
    gaps = year_ranges(set(years) - set(measured))
    is_exact = annual and len(points) == len(measured)
    no_residuals = "Residuals and forecasts: with one mean length a year, each is fitted exactly."
    return protocol.Setup(
        model=model,
        data=Data(
            observations_of(sources, [IndexPoint(p.source, p.year, p.mean, p.cv) for p in points], years),
            shares,
        ),
        parameters=parameters,
        units=dict.fromkeys(_RELATIVE, "relative to unfished")
        | {"harvest": "kg per recruit", "length_at_age": unit}
        | {f"series:{name}": f"Mean length ({unit})" for name in sources},
        labels={name: config.data.lengths[name].label or name for name in sources},
        reads={"lengths"},
        series=protocol.SeriesKinds(normal=set(sources), exact=set(sources) if is_exact else set()),
        inference=protocol.ForInference(
            switched_off={
                "annual_z",
                "length_sd",
                *(f"{name}_{i}" for name in ("z", "change") for i in range(1, 8)),
            },
            profiles=() if annual else (Profile("z_current", f"z_{model.periods}", 0.5),),
            leading=(f"z_{model.periods}",),
        ),
        verdict=protocol.ForVerdict(
            ssb_is_depletion=True,
            doubts=["mean lengths lag a change in fishing by years, and move with recruitment too"],
        ),
        report=protocol.ForReport(
            notes=notes,
            no_peels="Each year's Z rests on that year's lengths alone, so later data cannot change it."
            if annual
            else "",
            left_out=[
                "Numbers, recruits, biomass in weight and MSY: lengths carry no scale, and recruitment is "
                "taken as constant.",
                "Profiles over M and steepness: M is only subtracted from the fitted Z, and there is no "
                "stock–recruit curve.",
                *([no_residuals] if is_exact else []),
            ],
            exhibits=partial(exhibits, model, stock, settings.size_limits),
            facts={
                "life_history": life_history,
                "other_data": ["mean lengths"],
                "sources": [config.data.lengths[name].label or name for name in sources],
                "f_is": "Z less M, on fish above the length at first capture,",
                "future": "Recruitment and the size limit stay as they are, so the spread is that of the "
                "parameters alone.",
            },
            cautions=_cautions(points, annual, float(mean_length(life, life.m, lifespan)))
            | {
                "Missing years": (
                    f"There are no lengths for {gaps}, which only repeat a neighbouring year's Z."
                    if annual and gaps
                    else ""
                )
            },
        ),
    )


def _telling(points: list[MeanLength], life: Lifetime, lifespan: bool) -> tuple[list[MeanLength], list[str]]:
    """Without any mean whose error spans all that a mean can be. Its year's Z would be the prior's alone."""
    span = float(mean_length(life, np.array(1e-9), lifespan) - life.first_capture)
    vague = [point for point in points if (point.cv or 0.0) * point.mean > span]
    if not vague or len(vague) == len(points):
        return points, []
    years = year_ranges({point.year for point in vague})
    note = f"Mean lengths of {years} are not used: their standard error is wider than any mortality's effect."
    return [point for point in points if point not in vague], [note]


def _check(points: list[MeanLength], life: Lifetime, lifespan: bool, unit: str) -> None:
    least, most = float(life.first_capture), float(mean_length(life, np.array(1e-9), lifespan))
    for point in points:
        if not least < point.mean < most:
            cause = (
                f"is not above the length at first capture, {least:g}, as a mean of caught fish must be"
                if point.mean <= least
                else f"is more than the {most:.4g} that fish would average even if none died"
            )
            raise SedarError(
                f"{point.place}: the mean length of {point.mean:.4g} {unit} in {point.year} {cause}. No "
                "mortality explains it. Check its unit, stock.growth and stock.at_length.first_capture, or "
                "leave it blank."
            )


def _cv_from_size(point: MeanLength, life: Lifetime, lifespan: bool) -> float:
    """From the spread of lengths in the equilibrium that has this mean."""
    if not point.fish:
        raise SedarError(
            f"{point.place}: the mean length has no error. Add a column se, cv or n, or set "
            f"data.lengths.{point.source}.cv."
        )
    z = math.exp(
        optimize.brentq(
            lambda log: float(mean_length(life, np.exp(np.array(log)), lifespan)) - point.mean, -21, 40
        )
    )
    # The mean square of the length still to grow is that of a fish that grows twice as fast.
    linf, k, gap = float(life.growth.linf), float(life.growth.k), float(life.growth.linf - life.first_capture)
    years = life.max_age - float(life.growth.t0) + math.log(gap / linf) / k if lifespan else math.inf
    square = gap**2 * z / (z + 2 * k) * math.expm1(-(z + 2 * k) * years) / math.expm1(-z * years)
    return math.sqrt(max(square - (linf - point.mean) ** 2, 1e-12) / point.fish) / point.mean


def _steps(changes: int, measured: list[int], m: float, length: float, unit: str) -> list[Parameter]:
    if len(measured) < 2 * changes + 3:
        raise SedarError(
            f"model.change_points: {len(measured)} years of lengths cannot show {changes}. Lower it."
        )
    first, last = measured[0], measured[-1]
    dates = np.linspace(first, last, changes + 2)[1:-1]
    return [
        *(
            Parameter(f"z_{i}", f"Total mortality in period {i}", 2 * m, role="z")
            for i in range(1, changes + 2)
        ),
        *(
            Parameter(f"change_{i}", f"Year of change {i}", date, first, last - 1, role="change")
            for i, date in enumerate(dates, 1)
        ),
        Parameter("length_sd", f"SD of one fish's length ({unit})", 0.3 * length, closed=True),
    ]


def _cautions(points: list[MeanLength], annual: bool, unfished: float) -> dict[str, str]:
    cautions = {
        "Equilibrium": "Each year is read as if mortality and recruitment had long been constant. Strong "
        "recruitment lowers the mean length and passes for heavy fishing, and a new size limit has the "
        "opposite effect."
        if annual
        else "Recruitment and the size limit are taken as constant. Strong recruitment passes for heavy "
        "fishing."
    }
    if any(point.from_weight for point in points):
        cautions["Lengths from weights"] = (
            "Mean lengths were derived from mean weights. The length of a fish of mean weight is above the "
            "true mean length, which makes F too low."
        )
    if long := [point.year for point in points if annual and point.mean > unfished]:
        cautions["Z under M"] = (
            f"Fish in {year_ranges(long)} were longer than an unfished stock's, so F is put at 0. M may "
            "be too high."
        )
    return cautions

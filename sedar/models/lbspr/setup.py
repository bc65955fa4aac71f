"""Builds the length-based SPR model for a stock."""

import math
from functools import partial
from itertools import pairwise

import numpy as np

from sedar.config.schema import Config
from sedar.config.stock import KILOGRAMS, AgedStock
from sedar.errors import SedarError
from sedar.inputs.compositions import Count
from sedar.inputs.dataset import Dataset
from sedar.inputs.indices import IndexPoint
from sedar.inputs.spans import year_ranges
from sedar.models import protocol
from sedar.models.common.lifetime import age_at_maturity, mortality_and_growth
from sedar.models.common.sexes import sexes_in_words, spawners_by_length
from sedar.models.common.surveys import observations_of
from sedar.models.lbspr.classes import classes_joined, groups_needed, joined
from sedar.models.lbspr.exhibits import exhibits
from sedar.models.lbspr.model import LengthBasedSpr, Samples
from sedar.models.lbspr.settings import Settings, first_year
from sedar.models.protocol import Data, Parameter, Profile, Setup

_FEWEST_CLASSES = 5
_REACH = 1.2  # of the model's classes beyond the largest group, for an asymptotic length above the stated one
_MATURITY_WIDTH = 0.1  # of the length at maturity, where nothing states it


def set_up(config: Config, dataset: Dataset) -> Setup:
    settings, stock, years = config.model, config.stock.aged(), config.stock.years
    assert isinstance(settings, Settings)
    growth = [parameter for parameter in mortality_and_growth(stock) if parameter.name != "m"]
    name, counts = _one_sample(config, dataset)
    measured, unit = sorted({count.year for count in counts if count.fish}), stock.growth.length_unit
    if years[0] < (first := first_year(config, measured[0])):
        raise SedarError(
            f"stock.first_year is {years[0]}, but the lengths begin in {measured[0]}, and this model knows "
            f"nothing of earlier years. Set it to {first}."
        )
    samples, joins = _samples(name, counts, measured, stock, settings)
    class_width = float(np.diff(samples.edges)[-1])
    model = LengthBasedSpr(
        series=(name,),
        years=years,
        ages=stock.ages,
        measured=tuple(map(years.index, measured)),
        cv=settings.linf_cv,
        kilograms=KILOGRAMS[stock.weight.unit],
        eggs_exponent=stock.at_length.eggs_exponent,
        lifespan=min(math.ceil(10 / stock.M), 200),
        group_count=groups_needed(class_width, stock.growth.linf, settings.linf_cv),
        joined=joins,
        sexes=spawners_by_length(stock),
    )
    means = samples.fish @ samples.middles / samples.fish.sum(axis=1)
    points = [IndexPoint(name, year, mean, None) for year, mean in zip(measured, means, strict=True)]
    maturity, width = _maturity(stock)
    gaps = year_ranges(set(years) - set(measured))
    aged = ", ".join(dict.fromkeys(count.name for count in dataset.compositions if not count.by_length))
    return Setup(
        model=model,
        data=Data(observations_of(model.series, points, years), samples),
        parameters=_parameters(stock, samples, measured, settings.selectivity_by_year) + growth,
        units=dict.fromkeys(("ssb", "ssb_current", "ssb_ref", "msst"), "relative to unfished")
        | {"harvest": "kg per recruit", "length_at_age": unit, f"series:{name}": f"Mean length ({unit})"},
        labels={name: name.replace("_", " ").capitalize()},
        reads={"compositions"},
        series=protocol.SeriesKinds(normal={name}, exact={name}),
        inference=protocol.ForInference(
            profiles=(Profile("natural_mortality", "m_over_k", 0.5),), leading=("f_over_m",)
        ),
        verdict=protocol.ForVerdict(
            ssb_is_depletion=True,
            doubts=[
                "lengths are read as an equilibrium, which lags a change in fishing or recruitment by years"
            ],
        ),
        report=protocol.ForReport(
            no_peels="Each year's F rests on that year's lengths, so later data hardly change it.",
            left_out=[
                "Numbers, recruits, biomass in weight and MSY: lengths carry no scale, and recruitment is "
                "taken as constant.",
                "Residuals and forecasts of the mean length: each year's F fits it almost exactly.",
            ],
            exhibits=partial(exhibits, model, samples, measured, unit),
            facts={
                "life_history": {
                    "Maturity": f"Half at {maturity:.4g} {unit}, and 95% at {maturity + width:.4g} {unit}",
                    "Fecundity": f"In proportion to length to the power {model.eggs_exponent:g}"
                    if model.eggs_exponent
                    else "In proportion to weight",
                    "Ages": "Continuous, with no oldest age",
                    "Spawning": "",
                    "Spread of length": f"A CV of {settings.linf_cv:g} in asymptotic length",
                    **sexes_in_words(stock),
                },
                "groups": model.group_count,
                "joined_width": class_width if joins > 1 else None,
                "other_data": ["length compositions"],
                "f_is": "That on fully selected lengths",
                "future": "Recruitment and selectivity stay as they are, so the spread is the parameters'.",
            },
            notes=[f"This model does not use the ages of {aged}."] if aged else [],
            cautions={
                "Equilibrium": "Each year is read as if fishing and recruitment had long been constant. "
                "Strong recruitment passes for heavy fishing, and so do large fish that escape the gear.",
                "Missing years": (
                    f"There are no lengths for {gaps}, which only repeat a neighbouring year's F."
                    if gaps
                    else ""
                ),
            },
        ),
    )


def _one_sample(config: Config, dataset: Dataset) -> tuple[str, list[Count]]:
    counts = [count for count in dataset.compositions if count.by_length]
    names = list(dict.fromkeys(count.name for count in counts if count.fish))
    if not names:
        raise SedarError(
            f"data.compositions has no lengths in {year_ranges(config.stock.years)}, and this model needs "
            "them. Name a file there, with year, length and count."
        )
    if len(names) > 1:
        raise SedarError(
            f"data.compositions: this model has one fishery, but {', '.join(names)} all have lengths. Keep "
            f"that of most of the catch, and set the others aside, as data.compositions.{names[1]}.use=false."
        )
    return names[0], [count for count in counts if count.name == names[0]]


def _samples(
    name: str, counts: list[Count], measured: list[int], stock: AgedStock, settings: Settings
) -> tuple[Samples, int]:
    """A sampled class reaches to the next. The first also holds all smaller fish, and the last all larger."""
    key, linf = f"data.compositions.{name}", stock.growth.linf
    lower = np.array(sorted({count.value for count in counts}))
    largest = linf * (1 + 2 * settings.linf_cv)
    if len(lower) < _FEWEST_CLASSES:
        raise SedarError(f"{key}: {len(lower)} classes cannot show a shape. Give {_FEWEST_CLASSES} or more.")
    fish, width = np.zeros((len(measured), len(lower))), np.diff(lower).min()
    for count in counts:
        if count.fish:
            fish[measured.index(count.year), np.searchsorted(lower, count.value)] += count.fish
    overall = fish.sum(axis=0) / fish.sum()
    for odd, most, words in (
        (lower > largest, 0.05, "far over"),
        (lower < linf / 10, 0.5, "under a tenth of"),
    ):
        if (share := overall[odd].sum()) > most:
            raise SedarError(
                f"{key}: {share:.0%} of the fish are {words} the asymptotic length, {linf:g} "
                f"{stock.growth.length_unit}. Check their unit and stock.growth."
            )
    joins = classes_joined(width, linf)
    width *= joins
    lower, fish = joined(lower, fish, width)
    beyond = lower[-1] + width * max(math.ceil((_REACH * largest - lower[-1]) / width - 1e-6), 1)
    edges = [0.0]
    for start, end in pairwise([0.0, *lower, beyond]):
        edges += np.linspace(start, end, math.ceil((end - start) / width - 1e-6) + 1)[1:].tolist()
    inside = np.maximum(np.searchsorted(lower, np.array(edges[1:]) - 1e-6 * width) - 1, 0)
    size = fish.sum(axis=1, keepdims=True)
    return Samples(
        np.array(edges),
        np.eye(len(lower))[inside],
        lower + np.append(np.diff(lower), width) / 2,
        fish * np.minimum((settings.largest_sample or math.inf) / size, 1.0),
    ), joins


def _maturity(stock: AgedStock) -> tuple[float, float]:
    """The length at which half are mature, and how much longer they are when 95% are."""
    growth, curve, stated = stock.growth, stock.maturity, stock.at_length
    age = age_at_maturity(stock)
    half = stated.maturity or (growth.length_at(age) if age is not None else 0.0)
    if not 0 < half < growth.linf:
        raise SedarError(
            f"stock.at_length.maturity: this model needs a length in {growth.length_unit}, under the "
            f"asymptotic {growth.linf:g}. Set it."
        )
    if stated.maturity_95:
        if stated.maturity_95 <= half:
            raise SedarError(f"stock.at_length.maturity_95 must be above the {half:.4g} at 50%. Raise it.")
        return half, stated.maturity_95 - half
    if not stated.maturity and age is not None and curve.form == "logistic" and curve.slope:
        return half, growth.length_at(age + math.log(19) * curve.slope) - half
    return half, _MATURITY_WIDTH * half


def _parameters(stock: AgedStock, samples: Samples, measured: list[int], by_year: bool) -> list[Parameter]:
    unit, (maturity, width) = stock.growth.length_unit, _maturity(stock)
    running = samples.fish.sum(axis=0).cumsum()
    quartile = float(samples.middles[np.searchsorted(running, running[-1] / 4)])
    years = measured if by_year else None
    return [
        Parameter("f_over_m", "F over M", years=measured),
        Parameter("selection_length", f"Length at 50% selection ({unit})", quartile, years=years),
        Parameter("selection_width", f"From 50% to 95% selection ({unit})", quartile / 4, years=years),
        Parameter("m_over_k", "M over K", stock.M / stock.growth.k, set_by="stock.M", prior=stock.m_prior),
        Parameter("maturity_length", f"Length at 50% maturity ({unit})", maturity),
        Parameter("maturity_width", f"From 50% to 95% maturity ({unit})", width),
    ]

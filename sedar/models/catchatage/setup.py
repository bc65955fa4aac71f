"""Builds the catch-at-age model for a stock."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from sedar.biology.recruitment import CURVES
from sedar.config.amount import Unit
from sedar.config.schema import Config
from sedar.config.stock import AgedStock
from sedar.errors import SedarError
from sedar.inputs.dataset import Dataset
from sedar.inputs.removals import Removals
from sedar.inputs.spans import year_ranges
from sedar.models.catchatage.exhibits import exhibits
from sedar.models.catchatage.fleets import Fleets
from sedar.models.catchatage.model import CURRENT_F, CatchAtAge, Drivers
from sedar.models.catchatage.samples_setup import SampleRows
from sedar.models.catchatage.selection_setup import Selections
from sedar.models.catchatage.series_setup import Rows
from sedar.models.catchatage.settings import LengthSettings, Place, Settings
from sedar.models.catchatage.stocks_and_fleets_setup import fleets_of, stocks_of
from sedar.models.common.catches import mass_units, spawning_units
from sedar.models.common.curves import names_in_any_form
from sedar.models.common.extra_cv import extra_cv_parameters
from sedar.models.common.life import supplied_tables
from sedar.models.common.plus_group import plus_group_doubts
from sedar.models.common.surveys import observations_of
from sedar.models.common.unreported import Unreported, unrecorded
from sedar.models.protocol import (
    BestFit,
    Data,
    ForInference,
    ForReport,
    ForVerdict,
    Observations,
    Parameter,
    Profile,
    SeriesKinds,
    Setup,
)
from sedar.text import identifier

_EASY_CV = 0.3
_COMPENSATION = ("alpha_minus_1", "steepness")  # the roles of the parameters that set steepness


def set_up(config: Config, dataset: Dataset) -> Setup:
    settings, stock, years, unit = (
        config.model,
        config.stock.aged(),
        config.stock.years,
        config.data.mass_unit,
    )
    assert isinstance(settings, Settings)
    era = range(settings.data_year or years[0], years.stop)
    if not era or era[0] < years[0]:
        raise SedarError(f"model.data_year is {settings.data_year}. Name a year within {year_ranges(years)}.")
    selections = Selections(stock)
    fleets, fishing = fleets_of(settings, stock, dataset, era, selections)
    stocks, biology = stocks_of(
        config, settings, stock, era, _recruits_to_match(stock, dataset.removals.killed)
    )
    rows = Rows(config, dataset, stocks, fleets, era, selections)
    sampled = SampleRows(rows)
    model = CatchAtAge(
        (*rows.plain, *sampled.samples),
        tuple(rows.plain.values()),
        tuple(sampled.samples.values()),
        stocks,
        fleets,
        min(settings.allocation_years, len(years)),
        settings.catch_offset,
    )
    early = np.zeros((len(years), len(fleets.fleets)))
    for point in dataset.fleet_effort:
        if point.catch and point.year < era[0]:
            early[years.index(point.year), [fleet.name for fleet in fleets.fleets].index(point.fleet)] = (
                point.catch
            )
    exempt = [series.relative or bool(series.extra_cv) for series in model.plain]
    multipliers = np.array(
        [getattr(settings.variance_multipliers, series.kind) for series in model.plain]
    ) * ~np.array(exempt)
    belief = settings.current_f and np.array([settings.current_f.mean, settings.current_f.sd])
    observations = observations_of(model.series, rows.points, years)
    data = Data(observations, Drivers(early, unit.kilograms, multipliers, sampled.counts, belief))
    is_plain = (np.arange(len(model.series)) < len(model.plain))[:, None]
    widened = {name: rows.labels[name] for name, some in zip(rows.plain, multipliers, strict=True) if some}
    overall_cv = Parameter(
        "extra_cv", "Overall extra CV", 0.0, role="overall_cv" if widened else None, closed=True
    )
    parameters = [
        *biology,
        *(
            [Parameter("initial_f", "F before the first year", 0.0, closed=True)]
            if settings.start == "initial_f"
            else []
        ),
        *extra_cv_parameters(config, overall_cv, widened),
        *(_with_role(each, sampled.sampled) for each in fishing + rows.parameters + sampled.parameters),
    ]
    curves = [fleet.selection for fleet in fleets.fleets] + [survey.selection for survey in model.surveys]
    labels = {period.name: period.label for selection in curves for period in selection.periods} | rows.labels
    several = len(stocks.stocks) > 1
    names = tuple(each.name for each in stocks.stocks) if several else ()
    return Setup(
        model=model,
        data=data,
        parameters=parameters,
        units=mass_units(unit)
        | spawning_units(stock, unit)
        | rows.units
        | {"recruits": "fish", "numbers": "fish", "length_at_age": stock.growth.length_unit},
        labels=labels | {CURRENT_F: "Prior on the last year's F"},
        reads={"indices", "catch", "effort", "ages", "lengths", "compositions", "landed_numbers", "discards"},
        stocks=names,
        series=SeriesKinds(
            normal={
                *sampled.samples,
                *(name for name, series in rows.plain.items() if not series.lognormal),
            },
            catch={model.series[row] for row in model.catch_rows},
            belongs_to={
                name: sampled.belongs_to.get(name, name)
                for name, sample in sampled.samples.items()
                if sample.classes
            },
        ),
        inference=ForInference(
            looser_data=(
                data._replace(
                    observations=observations._replace(cv=np.maximum(observations.cv, _EASY_CV * is_plain))
                ),
            ),
            fault=partial(_missed_landings, model, observations, rows.labels),
            ceilings={
                "steepness": CURVES[settings.recruitment].steepest if settings.recruitment in CURVES else 1.0
            },
            switched_off={
                "initial_f",
                "m_exponent",
                "steepness",
                "diffusion",
                "diffusion_exponent",
                *(name for series in config.data.series for name in _names_of(series, settings)),
            }
            | names_in_any_form("maturity")
            | {name + each.suffix for name in _COMPENSATION for each in stocks.stocks},
            profiles=(
                Profile("natural_mortality", "m", 0.3),
                *([Profile("steepness", None, 1.0)] if _estimates_steepness(config, biology) else []),
                Profile("b0", f"r0{stocks.stocks[0].suffix}", 0.3),
            ),
            leading=tuple(f"r0{each.suffix}" for each in stocks.stocks),
        ),
        verdict=ForVerdict(
            unreported=_unreported(settings, fleets, dataset, years, era),
            doubts=plus_group_doubts(stock) if settings.plus_group else [],
            beliefs=["F in the last year"] if settings.current_f else [],
        ),
        report=ForReport(
            left_out=[
                "The benchmark for “spawn at least once”: benchmarks keep the fleets' own selectivities "
                "and shares."
            ],
            exhibits=partial(exhibits, model, data, labels, settings.habitats, stock),
            facts={
                "stocks": list(names),
                "fleets": [{"name": fleet.name, "bycatch": fleet.bycatch} for fleet in fleets.fleets],
                "likelihoods": sorted({sample.likelihood for sample in model.samples if sample.classes}),
                "kinds": sorted({series.kind for series in model.plain}),
                "has_mean_lengths": any(not sample.classes for sample in model.samples),
                "other_data": (["samples of ages or lengths"] if model.samples else []),
                "recruitment_years": year_ranges(stocks.stocks[0].deviations.active),
                "lag": stocks.lag,
                "by_length": bool(stocks.lengths),
                "bias_corrected": settings.bias_correction,
                "f_is": "The directed fleets' F on the most selected "
                f"age{', averaged over habitats,' * (len(settings.habitats) > 1)}",
                "catch_name": "Landings recorded in weight"
                if dataset.removals.killed.counted
                else "Landings",
                "catch_is": "Catches are the directed fleets' landings.",
                "future": f"The directed fleets {_shares(model, years)}, and the last size limits."
                + (
                    " Bycatch stays at its recent F, even with “no fishing”."
                    if any(fleet.bycatch for fleet in fleets.fleets)
                    else ""
                )
                + (" All stocks meet the same shocks." if several else ""),
                "life_history": _life_history(settings, stock),
                "ramped": bool(stocks.stocks[0].deviations.ramp),
                "changing": any(len(selection.periods) > 1 for selection in curves),
                "catch_note": (
                    "" if dataset.removals.is_known_weight else "Section 6.4 shows the fit to each of these."
                ),
            },
            cautions={
                "Prior on F": "The last year's F has a prior of its own, so the status is partly assumed."
            }
            if settings.current_f
            else {},
            notes=rows.notes
            + (
                ["stock.at_length.cv is not set, so a size limit takes all fish of an age or none."]
                if (
                    not (stock.at_length.cv or stocks.lengths)
                    and any(own.size_limits for own in settings.fleets.values())
                )
                else []
            )
            + [
                f"model.fleets has no selectivity for '{fleet.name}', which starts from the maturity curve."
                for fleet in fleets.fleets
                if not ((own := settings.fleets.get(fleet.name)) and (own.selectivity or own.needs_no_ages))
            ],
        ),
    )


def _shares(model: CatchAtAge, years: range) -> str:
    if any(fleet.f_share is not None for fleet in model.fleets.fleets):
        return "have their stated shares of F"
    fished = year_ranges(years[i] for i in model.fleets.allocation_years(model.allocation_years))
    return f"keep their shares of F in {fished}, times any stated allocation"


def _life_history(settings: Settings, stock: AgedStock) -> dict[str, str]:
    """The rows of the report's table that this model words for itself."""
    rows, stated, unit = supplied_tables(stock), stock.at_length, stock.growth.length_unit
    if not settings.plus_group:
        rows["Ages"] = f"{stock.first_age}–{stock.last_age}; none live longer"
    own = settings.length_settings or LengthSettings()
    if young := own.spread_young or stated.cv:
        spread = f"A CV of {young:g}" if own.spread_of == "cv" else f"An SD of {young:g} {unit}"
        rows["Spread of length"] = spread + (
            f" when young, and {own.spread_old:g} when old" if own.spread_old else " at every age"
        )
    if own.settlement[1:]:
        rows["Settlement"] = (
            f"At {len(own.settlement)} times in the year, from which each part of a year class grows"
        )
    if own.spawning and stated.maturity:
        rows["Maturity"] = f"Half of fish at {stated.maturity:g} {unit}"
    if own.spawning and stated.eggs_exponent:
        rows["Fecundity"] = f"In proportion to length^{stated.eggs_exponent:g}"
    return rows


def _unreported(
    settings: Settings, fleets: Fleets, dataset: Dataset, years: range, era: range
) -> list[Unreported]:
    """A fleet with stated years, or with effort or discards in them, is not taken for idle on a guess."""
    fishing = {fleet.name: fleet.fishing for fleet in fleets.fleets}
    gaps = [
        gap
        for gap in unrecorded(dataset.removals, era)
        if not (gap.fleet in settings.fleets and settings.fleets[gap.fleet].years)
        and not all(fishing[gap.fleet][years.index(year)] for year in gap.years)
    ]
    recorded = dataset.removals.killed.years
    idle = [
        year
        for year in era
        if year not in recorded and not any(own[years.index(year)] for own in fishing.values())
    ]
    unstated = not any(own.years for own in settings.fleets.values())
    if any(set(gap.years) <= set(idle) for gap in gaps) or (unstated and era[-1] in idle):
        raise SedarError(
            f"data.catch has no catch for {year_ranges(idle)}, and a missing year is not a year of no catch. "
            "Add the catch, or 0 if nothing was caught; or change the stock's years."
        )
    return gaps


def _missed_landings(
    model: CatchAtAge, observations: Observations, labels: dict[str, str], best: BestFit
) -> str | None:
    for row, (name, series) in enumerate(zip(model.series, model.plain, strict=False)):
        used = observations.used[row]
        if series.kind == "landings" and not series.earlier and used.any():
            share = best.expected[row, used].sum() / observations.value[row, used].sum()
            if abs(math.log(share + 1e-100)) > max(math.log(2), 3 * observations.cv[row, used].max()):
                return (
                    f"The best fit gives {share:.0%} of the total of '{labels[name]}', so it is no fit. "
                    "Check that "
                    "fleet's selectivity, size_limits and habitats, and the units of its data."
                )
    return None


def _estimates_steepness(config: Config, parameters: list[Parameter]) -> bool:
    priors = config.model.generic_priors | config.priors
    own = [priors.get(p.name) or priors.get(p.role) for p in parameters if p.role and p.role in _COMPENSATION]
    return bool(own) and not any(prior and prior.distribution == "fixed" for prior in own)


def _with_role(parameter: Parameter, sampled: dict[str, str]) -> Parameter:
    """A selectivity that compositions bear on takes a generic prior."""
    key = sampled.get(parameter.name)
    return replace(parameter, role=f"selectivity_{key}") if key else parameter


def _names_of(series: str, settings: Settings) -> set[str]:
    """The parameters that a series could have, whose priors are no error in a run without it."""
    key, changes = identifier(series), settings.indices.get(series, Place()).changes
    changed = {f"{key}_{short}_{change.years[0]}" for change in changes for short in change.values}
    own = {f"catchability_{key}", f"extra_cv_{key}"}
    return names_in_any_form(key) | names_in_any_form(f"{key}_length") | changed | own


def _recruits_to_match(stock: AgedStock, killed: Removals) -> float:
    """Those that make the unfished stock 15 times the largest catch. It only centres a wide prior."""
    growth = stock.growth
    weights = [stock.weight.kilograms(max(growth.length_at(age + 0.5), 1e-9)) for age in stock.ages]
    survivors = np.exp(-stock.M * np.arange(len(weights)))
    weighed = np.array(killed.weighed.by_year(stock.years, Unit.KILOGRAMS))
    counted = np.array(killed.counted.by_year(stock.years, Unit.FISH))
    kilograms = weighed + counted * np.average(weights, weights=survivors)
    return float(15 * kilograms.max() / (survivors @ weights)) or 1e6

"""Builds the catch-at-age model for a stock."""

import math
from dataclasses import replace
from functools import partial
from itertools import compress
from typing import Any

import numpy as np

from sedar.biology.recruitment import CURVES
from sedar.config.schema import Config
from sedar.errors import SedarError
from sedar.inputs.dataset import Dataset
from sedar.inputs.removals import Removals
from sedar.inputs.spans import year_ranges
from sedar.models import protocol
from sedar.models.catchatage.exhibits import exhibits
from sedar.models.catchatage.fleets_setup import fleets_of
from sedar.models.catchatage.history import Landings
from sedar.models.catchatage.model import CURRENT_F, CatchAtAge, Drivers
from sedar.models.catchatage.samples_setup import SampleRows
from sedar.models.catchatage.selection import Selection
from sedar.models.catchatage.selection_setup import SelectionBuilder
from sedar.models.catchatage.series_setup import SeriesRows
from sedar.models.catchatage.settings import IndexSettings, LengthSettings, Settings
from sedar.models.catchatage.stocks_setup import stocks_of
from sedar.models.common.catches import mass_units, spawning_units
from sedar.models.common.creep import creep_names
from sedar.models.common.curves import names_in_any_form
from sedar.models.common.deviations import deviation_names
from sedar.models.common.extra_cv import extra_cv_parameters
from sedar.models.common.life import set_up_episodes, supplied_tables
from sedar.models.common.plus_group import plus_group_doubts
from sedar.models.common.sexes import SEXES
from sedar.models.common.surveys import observations_of
from sedar.models.common.unreported import Unreported, unrecorded
from sedar.models.protocol import BestFit, Data, Parameter, Profile, Setup
from sedar.text import identifier

_LOOSE_CV = 0.3  # the least CV of the annual series in the first stage of the search
_OVERALL_CV = Parameter("extra_cv", "Overall extra CV", 0.0, closed=True)
_RELATIVE_UNITS = (
    dict.fromkeys(("ssb", "ssb_current", "ssb_ref", "msst", "recruits"), "relative to unfished")
    | dict.fromkeys(("msy", "harvest", "total_biomass", "vulnerable_biomass"), "over the unfished SSB")
    | {"numbers": "for each unfished recruit"}
)
_COMPENSATION = ("alpha_minus_1", "steepness")  # the roles of the parameters that set steepness


def set_up(config: Config, dataset: Dataset) -> Setup:
    settings = config.model
    assert isinstance(settings, Settings)
    stock = config.stock.aged()
    years = stock.years
    era = range(settings.data_year or years[0], years.stop)
    if not era or era[0] < years[0]:
        raise SedarError(f"model.data_year is {settings.data_year}. Name a year within {year_ranges(years)}.")
    selections = SelectionBuilder(stock)
    fleets, of_fleets = fleets_of(config, settings, dataset, era, selections)
    episodes, of_events, notes = set_up_episodes(settings.events, stock)
    stocks, of_stocks = stocks_of(config, settings, era, dataset.removals, episodes)
    rows = SeriesRows(config, settings, dataset, stocks, fleets, era, selections, notes=notes)
    samples = SampleRows(rows)
    model = _model(rows, samples)
    data = Data(observations_of(model.series, rows.points, years), _drivers(rows, samples))
    parameters = list(of_stocks)
    if settings.start == "initial_f":
        parameters.append(Parameter("initial_f", "F before the first year", 0.0, closed=True))
    widened = {name: rows.labels[name] for name in compress(rows.annual, data.drivers.multipliers)}
    overall_cv = replace(_OVERALL_CV, role="overall_cv" if widened else None)
    parameters += extra_cv_parameters(config, overall_cv, widened)
    parameters += [_with_role(parameter, samples.informed) for parameter in of_fleets + rows.parameters]
    labels = {period.name: period.label for selection in _selections(model) for period in selection.periods}
    labels |= rows.labels
    units = mass_units(config.data.mass_unit) | spawning_units(stock, config.data.mass_unit)
    units = units | {"recruits": "fish", "numbers": "fish"} if stocks.has_scale else _RELATIVE_UNITS
    reads = {"indices", "effort", "ages", "lengths", "compositions", "aged_lengths", "discard_fractions"}
    by_length = settings.lengths  # Only an SSB that is summed over lengths gains by the plus group's growth.
    plus_group_grows = by_length is not None and by_length.spawning and by_length.plus_group_decay is not None
    return Setup(
        model=model,
        data=data,
        parameters=parameters,
        units=units | rows.units | {"length_at_age": stock.growth.length_unit},
        labels=labels | {CURRENT_F: "Prior on the last year's F"},
        reads=reads | {"catch", "landed_numbers", "discards"} if stocks.has_scale else reads,
        stocks=_stock_names(model),
        series=protocol.SeriesKinds(
            normal=set(model.series) - {series.name for series in model.annual if series.lognormal},
            exact={series.name for series in model.annual if series.exact},
            catch={model.series[row] for row in model.catch_rows},
            belongs_to=samples.belongs_to,
        ),
        inference=_for_inference(rows, model, data, of_stocks, of_events),
        verdict=protocol.ForVerdict(
            unreported=_unreported(rows),
            ssb_is_depletion=not stocks.has_scale,
            doubts=plus_group_doubts(stock) if settings.plus_group and not plus_group_grows else [],
            beliefs=["F in the last year"] if settings.current_f else [],
        ),
        report=_for_report(rows, model, data, labels),
    )


def _model(rows: SeriesRows, samples: SampleRows) -> CatchAtAge:
    sampled = [sample.name for sample in samples.compositions + samples.mean_lengths]
    return CatchAtAge(
        series=(*rows.annual, *sampled, *(sample.ages.name for sample in samples.lengths_at_age)),
        annual=tuple(rows.annual.values()),
        compositions=tuple(samples.compositions),
        mean_lengths=tuple(samples.mean_lengths),
        stocks=rows.stocks,
        fleets=rows.fleets,
        allocation_years=rows.settings.allocation_years,
        lengths_at_age=tuple(samples.lengths_at_age),
    )


def _drivers(rows: SeriesRows, samples: SampleRows) -> Drivers:
    years = rows.config.stock.years
    fleets = [fleet.name for fleet in rows.fleets.fleets]
    early_effort = np.zeros((len(years), len(fleets)))
    for point in rows.dataset.fleet_effort:
        if point.catch and point.year < rows.data_era[0]:
            early_effort[years.index(point.year), fleets.index(point.fleet)] = point.catch
    by_kind = rows.settings.variance_multipliers
    multipliers = np.array(
        [getattr(by_kind, series.kind, by_kind.discards) for series in rows.annual.values()]
    )
    multipliers *= [not (series.relative or series.has_extra_cv) for series in rows.annual.values()]
    belief = rows.settings.current_f
    current_f = np.array([belief.mean, belief.sd]) if belief else None
    kilograms = rows.config.data.mass_unit.kilograms
    drivers = Drivers(early_effort, kilograms, multipliers, samples.counts, samples.inverse_sizes, current_f)
    return drivers._replace(lengths_at_age=samples.lengths_by_age, landings=_exact_landings(rows))


def _exact_landings(rows: SeriesRows) -> Landings | None:
    years = rows.config.stock.years
    amount, in_weight = np.zeros((2, len(years), len(rows.fleets.fleets)))
    for point in rows.points:
        if (series := rows.annual.get(point.series)) and series.exact:
            cell = years.index(point.year), series.source.fleet
            amount[cell] = point.value * (rows.config.data.mass_unit.kilograms if series.in_weight else 1)
            in_weight[cell] = series.in_weight
    return Landings(amount, in_weight) if amount.any() else None


def _selections(model: CatchAtAge) -> list[Selection]:
    return [fleet.selection for fleet in model.fleets.fleets] + [survey.selection for survey in model.surveys]


def _for_inference(
    rows: SeriesRows, model: CatchAtAge, data: Data, biology: list[Parameter], of_events: set[str]
) -> protocol.ForInference:
    settings = rows.settings
    stocks = model.stocks.stocks
    least_cv = np.array([[_LOOSE_CV * (name in rows.annual)] for name in model.series])
    looser = data.observations._replace(cv=np.maximum(data.observations.cv, least_cv))
    switched_off = {"initial_f", "m_exponent", "steepness", "diffusion", "diffusion_exponent", *of_events}
    switched_off |= {name for series in rows.config.data.series for name in _names_of(series, settings)}
    switched_off |= {name + stock.suffix for name in _COMPENSATION for stock in stocks}
    steepest = CURVES[settings.recruitment].steepest if settings.recruitment in CURVES else 1.0
    steepness = [Profile("steepness", None, 1.0)] if _estimates_steepness(rows.config, biology) else []
    leading = tuple(f"r0{stock.suffix}" for stock in stocks)
    scale = [Profile("b0", leading[0], 0.3)]
    if not model.stocks.has_scale:
        leading, scale = tuple(f"f_{fleet.key}" for fleet in model.fleets.fleets), []
    return protocol.ForInference(
        looser_data=(data._replace(observations=looser),),
        fault=partial(_missed_landings, model, data, rows.labels),
        switched_off=switched_off | names_in_any_form("maturity") | creep_names(rows.config),
        ceilings={"steepness": steepest},
        profiles=(Profile("natural_mortality", "m", 0.3), *steepness, *scale),
        leading=leading,
    )


def _for_report(
    rows: SeriesRows, model: CatchAtAge, data: Data, labels: dict[str, str]
) -> protocol.ForReport:
    settings = rows.settings
    stock = rows.config.stock.aged()
    notes = list(rows.notes)
    has_limits = any(fleet.size_limits for fleet in settings.fleets.values())
    if has_limits and not (stock.at_length.cv or model.stocks.lengths):
        notes.append("stock.at_length.cv is not set, so a size limit takes all fish of an age or none.")
    notes += [
        f"model.fleets has no selectivity for '{fleet.name}', which starts from the maturity curve."
        for fleet in model.fleets.fleets
        if not (settings.fleet(fleet.name).selectivity or settings.fleet(fleet.name).needs_no_ages)
    ]
    notes += [
        f"model.fleets.{name}.size_limits has {year}, which is after the data and is not used. To project a "
        f"new limit, set stock.projection.fleets.{name}.size_limit."
        for name, fleet in settings.fleets.items()
        for year in fleet.size_limits
        if year > stock.last_year
    ]
    assumed = "The last year's F has a prior of its own, so the status is partly assumed."
    why_not = "benchmarks keep the fleets' own selectivities and shares."
    return protocol.ForReport(
        left_out=[f"The benchmark for “spawn at least once”: {why_not}"],
        exhibits=partial(exhibits, model, data, labels, settings.habitats, stock),
        facts=_facts(rows.config, settings, rows.dataset.removals, model),
        cautions={"Prior on F": assumed} if settings.current_f else {},
        notes=notes,
    )


def _stock_names(model: CatchAtAge) -> tuple[str, ...]:
    """It is empty if there is only one stock."""
    return tuple(stock.name for stock in model.stocks.stocks if len(model.stocks.stocks) > 1)


def _facts(config: Config, settings: Settings, removals: Removals, model: CatchAtAge) -> dict[str, Any]:
    """The values for the template that describes the model's methods."""
    stock = config.stock.aged()
    deviations = model.stocks.stocks[0].deviations
    averaged = ", averaged over habitats," if len(settings.habitats) > 1 else ""
    return {
        "stocks": list(_stock_names(model)),
        "fleets": [{"name": fleet.name, "bycatch": fleet.bycatch} for fleet in model.fleets.fleets],
        "likelihoods": sorted({sample.likelihood for sample in model.compositions}),
        "kinds": sorted({series.kind for series in model.annual}),
        "has_mean_lengths": bool(model.mean_lengths),
        "other_data": ["samples of ages or lengths"] if model.compositions or model.mean_lengths else [],
        "recruitment_years": year_ranges(deviations.active),
        "lag": model.stocks.lag,
        "by_length": bool(model.stocks.lengths),
        "two_sexes": bool(model.stocks.male_life),
        "sample_kinds": sorted(
            {own.kind for own in config.data.compositions.values() if own.kind and own.use}
        ),
        "conditional_series": [sample.name for sample in model.compositions if sample.given]
        + [sample.ages.name for sample in model.lengths_at_age],
        "exact_fleets": [fleet.name for fleet in model.fleets.fleets if fleet.exact],
        "events": [name for name, event in settings.events.items() if set(event.years) & set(stock.years)],
        "bias_corrected": settings.bias_correction,
        "f_is": f"The directed fleets' F on the most selected age{averaged}",
        "catch_name": "Landings recorded in weight" if removals.killed.counted else "Landings",
        "catch_is": "Catches are the directed fleets' landings.",
        "future": _future_in_words(model, stock.years),
        "life_history": _life_history(config, settings),
        "ramped": bool(deviations.ramp),
        "changing": any(len(selection.periods) > 1 for selection in _selections(model)),
        "catch_note": "" if removals.is_known_weight else "Section 6.4 shows the fit to each of these.",
    }


def _future_in_words(model: CatchAtAge, years: range) -> str:
    fished = year_ranges(years[i] for i in model.fleets.open_years[-model.allocation_years :])
    shares = f"keep their shares of F in {fished}, times any stated allocation"
    if any(fleet.f_share is not None for fleet in model.fleets.fleets):
        shares = "have their stated shares of F"
    words = f"The directed fleets {shares}, and the last size limits."
    if any(fleet.bycatch for fleet in model.fleets.fleets):
        words += " Bycatch stays at its recent F, even with “no fishing”."
    return words + (" All stocks meet the same shocks." if _stock_names(model) else "")


def _life_history(config: Config, settings: Settings) -> dict[str, str]:
    """The rows of the report's table that this model words for itself."""
    stock = config.stock.aged()
    rows = supplied_tables(stock)
    stated = stock.at_length
    unit = stock.growth.length_unit
    if not settings.plus_group:
        rows["Ages"] = f"{stock.first_age}–{stock.last_age}; none live longer"
    lengths = settings.lengths_for(config.data) or LengthSettings()
    if young := lengths.spread_young or stated.cv:
        spread = f"A CV of {young:g}" if lengths.spread_of == "cv" else f"An SD of {young:g} {unit}"
        when = f" when young, and {lengths.spread_old:g} when old" if lengths.spread_old else " at every age"
        rows["Spread of length"] = spread + when
    if (parts := len(lengths.settlement)) > 1:
        rows["Settlement"] = f"At {parts} times in the year, from which each part of a year class grows"
    if lengths.spawning and stated.maturity:
        rows["Maturity"] = f"Half of fish at {stated.maturity:g} {unit}"
    if lengths.spawning and stated.eggs_exponent:
        rows["Fecundity"] = f"In proportion to length^{stated.eggs_exponent:g}"
    if platoons := settings.platoons:
        rows["Platoons"] = f"{platoons.count}, from slow growers to fast"
    if stock.of_males() != stock or settings.males.values or settings.males.ratios:
        rows["Males"] = "They differ from the females above, as the table of parameters shows"
    return rows


def _unreported(rows: SeriesRows) -> list[Unreported]:
    """A fleet with stated years, or with effort or discards in them, is not taken for idle on a guess."""
    years = rows.config.stock.years
    era = rows.data_era
    fishing = {fleet.name: set(compress(years, fleet.fishing)) for fleet in rows.fleets.fleets}
    gaps = [
        gap
        for gap in unrecorded(rows.dataset.removals, era)
        if not rows.settings.fleet(gap.fleet).years and not set(gap.years) <= fishing[gap.fleet]
    ]
    idle = sorted(set(era).difference(rows.dataset.removals.killed.years, *fishing.values()))
    unstated = not any(fleet.years for fleet in rows.settings.fleets.values())
    if any(set(gap.years) <= set(idle) for gap in gaps) or (unstated and era[-1] in idle):
        raise SedarError(
            f"data.catch has no catch for {year_ranges(idle)}, and a missing year is not a year of no catch. "
            "Add the catch, or 0 if nothing was caught; or change the stock's years."
        )
    return gaps


def _missed_landings(model: CatchAtAge, data: Data, labels: dict[str, str], best: BestFit) -> str | None:
    observations = data.observations
    for row, series in enumerate(model.annual):
        used = observations.used[row]
        if series.kind == "landings" and not series.earlier and used.any():
            share = best.expected[row, used].sum() / observations.value[row, used].sum()
            if abs(math.log(share + 1e-100)) > max(math.log(2), 3 * observations.cv[row, used].max()):
                return (
                    f"The best fit gives {share:.0%} of the total of '{labels[series.name]}', so it is no "
                    "fit. Check that fleet's selectivity, size_limits and habitats, and the units of its "
                    "data."
                )
    return None


def _estimates_steepness(config: Config, parameters: list[Parameter]) -> bool:
    priors = config.model.generic_priors | config.priors
    found = [priors.get(p.name) or priors.get(p.role or "") for p in parameters if p.role in _COMPENSATION]
    return bool(found) and not any(prior and prior.distribution == "fixed" for prior in found)


def _with_role(parameter: Parameter, informed: dict[str, str]) -> Parameter:
    """A selectivity that compositions bear on takes a generic prior."""
    key = informed.get(parameter.name)
    return replace(parameter, role=f"selectivity_{key}") if key else parameter


def _names_of(series: str, settings: Settings) -> set[str]:
    """The parameters that a series could have, whose priors are no error in a run without it."""
    key = identifier(series)
    index = settings.indices.get(series, IndexSettings())
    changed = {f"{key}_{short}_{change.years[0]}" for change in index.changes for short in change.values}
    changed |= {f"{key}_{short}_{sex}" for sex in SEXES for short in (*index.males, *index.females)}
    of_index = {f"catchability_{key}", f"extra_cv_{key}", *deviation_names(f"q_index_{key}")}
    of_index |= {f"catchability_{key}_{year}" for year in index.catchability_blocks}
    return names_in_any_form(key) | names_in_any_form(f"{key}_length") | changed | of_index

"""Puts the finished members of an ensemble together as one `Result`."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from sedar.advice import guidelines
from sedar.advice.run_advice import Advised, advise_on
from sedar.config.schema import Config
from sedar.config.track_record import record_of
from sedar.ensemble import mixture
from sedar.ensemble.mixture import Share
from sedar.ensemble.pooling import PoolCandidate, listed
from sedar.ensemble.stored_runs import as_fitted
from sedar.errors import SedarError
from sedar.inference.problem import Problem
from sedar.inference.summaries import storable, summarise
from sedar.inputs.dataset import Dataset
from sedar.pipeline.gather import versions, with_stored_inputs
from sedar.pipeline.members import Member
from sedar.results.ensemble import Ensemble, MemberRecord
from sedar.results.odds import Odds
from sedar.results.result import Convergence, InferenceRecord, Result, Run, Tables, select
from sedar.results.store import hash_of
from sedar.standards.formatting import listing
from sedar.standards.quantities import QUANTITIES
from sedar.standards.status import VERDICT_OF_RATIO
from sedar.status.structural_error import level_of
from sedar.verdict.of_members import MemberVerdict, verdict_of_members

_SUMMARY = ["median", "lower", "upper"]


class Finished(NamedTuple):
    result: Result
    problem: Problem

    @property
    def verdict(self) -> MemberVerdict:
        odds = self.result.run.odds
        return MemberVerdict(self.result.status, bool(odds and odds.widened))


def combine(
    config: Config,
    dataset: Dataset,
    members: Sequence[Member],
    finished: Mapping[str, Finished],
    notes: Sequence[str],
    overrides: Sequence[str],
) -> tuple[Result, list[bytes]]:
    """A member that is not `finished` has a `failure`. Also gives the contents of the input files."""
    if not finished:
        raise SedarError(
            "\n".join(["No member was fitted.", *(f"{own.name}: {own.failure}" for own in members)])
        )
    records = _records(members, finished)
    verdicts = {name: own.verdict for name, own in finished.items()}
    status = verdict_of_members({own.name: own.weight for own in members}, verdicts)
    for own in records if status.overfished is None else []:
        own.status_weight, own.left_out = 0.0, own.left_out or "its verdict rests on its priors"
    # With no verdict, all that were fitted are shown, for finding the fault.
    shown = [own for own in records if own.status_weight] or [own for own in records if own.name in finished]
    advising = [own for own in shown if finished[own.name].problem.setup.has_scale] or shown
    for own in advising if status.allows_advice else []:
        own.advice_weight = own.weight / sum(other.weight for other in advising)
    lead_name = max(advising, key=lambda own: (finished[own.name].result.has_spawners, own.weight)).name
    lead = finished[lead_name]

    def shares(among: Sequence[MemberRecord]) -> list[Share]:
        return mixture.shares(
            [finished[own.name].result for own in among], [own.weight for own in among], lead.result
        )

    pose = mixture.posing(shares(advising), [finished[own.name].problem for own in advising], lead.result)
    advised = advise_on(pose, None, status, has_spread=True)
    results = [finished[own.name].result for own in shown]
    for result in results if advised.advice else []:
        assert advised.advice
        advised.advice.cautions |= guidelines.on_status(result.config.stock.management)
    estimates = mixture.estimates(shares(shown))
    trajectories = mixture.trajectories(shares(shown))
    years = config.stock.years[-trajectories["f"].shape[1] :]
    stored, inputs = with_stored_inputs(config, dataset.files)
    run = Run(
        date=date.today().isoformat(),
        overrides=list(overrides),
        versions=versions(),
        inputs=inputs,
        status=advised.status,
        advice=advised.advice,
        odds=_odds(estimates, [finished[own.name] for own in shown], [own.weight for own in shown]),
        ensemble=Ensemble(members=records, lead=lead_name, weight_lost=_weight_lost(records)),
        real_draws=True,
        convergence=_convergence({own.name: finished[own.name].result for own in shown}),
        effort=InferenceRecord(starts=0, mode_failures=[], chains=1, draws=len(estimates["f_ratio"])),
        proxy=lead.result.run.proxy,
        units=lead.result.run.units,
        labels=lead.result.run.labels,
        facts=_facts(config, lead.result, results),
        left_out=[],
        exhibits=[],
        notes=list(dict.fromkeys([*notes, *_notes(finished)])),
        cautions=lead.result.run.cautions,
        timing={},
    )
    proxy = _proxy_label({own.name: finished[own.name].result for own in shown})
    tables = _tables(lead.result, estimates, trajectories, years, advised, proxy)
    fitted = {name: own.result for name, own in finished.items()}
    result = Result(stored, run, tables, _draws(estimates, trajectories, years), members=fitted)
    return result, [file.content for file in dataset.files]


def _records(members: Sequence[Member], finished: Mapping[str, Finished]) -> list[MemberRecord]:
    total = sum(member.weight for member in members)
    records = []
    for name, weight, _, failure in members:
        own = finished.get(name)
        fitted = as_fitted(own.result, own.problem.config, own.problem.dataset) if own else None
        label = own.result.config.model.title if own else name
        run = listed(PoolCandidate(name, label, weight, fitted, failure), total, on_catch_alone=False)
        record = MemberRecord(**run.model_dump())
        if own:
            record.estimates = _ratios(own.result)
            record.ofl = own.result.run.advice.ofl if own.result.run.advice else None
            record.sha256 = hash_of(own.result)
        records.append(record)
    kept = [record for record in records if not record.left_out]
    for record in kept:
        record.status_weight = record.weight / sum(own.weight for own in kept)
    return records


def _ratios(result: Result) -> dict[str, dict[str, float | None]]:
    """From the draws that are pooled. The member's own report may give its mode in place of their median."""
    drawn = {name: result.draws["posterior"][name].to_numpy().ravel() for name in VERDICT_OF_RATIO}
    return _summary(drawn).set_index("name")[_SUMMARY].to_dict(orient="index")


def _summary(drawn: dict[str, np.ndarray], **axes: Sequence[object]) -> pd.DataFrame:
    return summarise(None, drawn, True, **axes)


def _weight_lost(records: Sequence[MemberRecord]) -> float:
    return sum(own.weight for own in records if own.left_out)


def _odds(estimates: Mapping[str, np.ndarray], shown: Sequence[Finished], weights: Sequence[float]) -> Odds:
    """The track record is of the usual members at equal weights, and says nothing of another choice."""
    levels = {level_of(own.problem) for own in shown}
    all_scored = all(own.result.run.odds and own.result.run.odds.track_record for own in shown)
    is_usual = all_scored and len(shown) > 1 and len(set(weights)) == 1
    record = record_of("ensemble", "samples" if "samples" in levels else "indices") if is_usual else None
    own_draws = {name: estimates[f"own_{name}"] for name in VERDICT_OF_RATIO}
    of_members = [own.result.run.odds for own in shown if own.result.run.odds]
    changes = {
        "widened": any(own.widened for own in of_members),
        "measured": all(own.measured for own in of_members),
    }
    return Odds.of(own_draws, record, None).model_copy(update=changes)


def _convergence(results: Mapping[str, Result]) -> Convergence:
    """The worst of the members'."""
    each = [result.run.convergence for result in results.values()]
    sampled = [own for own in each if own.divergences is not None]
    return Convergence(
        ok=all(own.ok for own in each),
        max_gradient=max((own.max_gradient for own in each if own.max_gradient is not None), default=None),
        max_rhat=max((own.max_rhat for own in each if own.max_rhat is not None), default=None),
        min_ess=min((own.min_ess for own in each if own.min_ess is not None), default=None),
        divergences=sum(own.divergences or 0 for own in sampled) if sampled else None,
        warnings=[
            f"{name}: {text}" for name, own in results.items() for text in own.run.convergence.warnings
        ],
    )


def _facts(config: Config, lead: Result, results: Sequence[Result]) -> dict[str, object]:
    """Those of the lead's that describe the data, F and the catch."""
    kept = (
        "fits_catch",
        "has_spawners",
        "lag",
        "no_life_history",
        "f_is",
        "catch_name",
        "catch_is",
        "fleets",
    )
    other_data = [kind for result in results for kind in result.run.facts.get("other_data", [])]
    return {key: value for key, value in lead.run.facts.items() if key in kept} | {
        "smooth": True,
        "no_peels": "",
        "other_data": list(dict.fromkeys(other_data)),
        "model_settings": config.model.model_dump(mode="json", exclude_defaults=True),
        "future": "Each draw follows its own model, with chance variation as in its fit.",
    }


def _notes(finished: Mapping[str, Finished]) -> list[str]:
    """One that only some members have is given with their names."""
    counts = Counter(note for own in finished.values() for note in set(own.result.run.notes))
    return [
        note if counts[note] == len(finished) else f"In {name}: {note}"
        for name, own in finished.items()
        for note in own.result.run.notes
    ]


def _proxy_label(results: Mapping[str, Result]) -> str:
    labels = {
        name: select(own.tables.benchmarks, benchmark=own.run.proxy)["label"].iloc[0]
        for name, own in results.items()
    }
    if len(set(labels.values())) == 1:
        return str(next(iter(labels.values())))
    return listing(f"{label} in {name}" for name, label in labels.items())


def _tables(
    lead: Result,
    estimates: dict[str, np.ndarray],
    trajectories: dict[str, np.ndarray],
    years: range,
    advised: Advised,
    proxy: str,
) -> Tables:
    """The data are the lead's. What belongs to one model alone is in that member's own folder."""
    single = _summary({name: estimates[name] for name in QUANTITIES if name in estimates})
    single["infinite_draws"] = [int(np.isinf(estimates[name]).sum()) for name in single["name"]]
    has_values = advised.projections.groupby("name")["median"].transform("count") > 0
    theirs = lead.tables
    pooled = replace(
        Tables(**{name: table[:0] for name, table in theirs.by_name().items()}),
        estimates=single.reindex(columns=theirs.estimates.columns),
        trajectories=_summary(trajectories, year=years),
        benchmarks=_summary({"f": estimates["mfmt"][:, None]}, benchmark=[lead.run.proxy]).assign(
            label=proxy
        ),
        projections=advised.projections[has_values],
        decisions=advised.decisions,
        fits=theirs.fits[["series", "year", "observed", "cv", "lognormal"]].reindex(
            columns=theirs.fits.columns
        ),
        standardised=theirs.standardised,
        catch=theirs.catch,
        removals=theirs.removals,
    )
    return Tables(**{name: storable(table) for name, table in pooled.by_name().items()})


def _draws(
    estimates: dict[str, np.ndarray], trajectories: dict[str, np.ndarray], years: range
) -> xr.DataTree:
    """As one chain, member by member."""
    axes = ("chain", "draw")
    variables = {name: (axes, values[None]) for name, values in estimates.items()}
    by_year = {name: ((*axes, "year"), trajectories[name][None]) for name in ("f", "ssb")}
    coordinates = {"chain": [0], "draw": np.arange(len(estimates["f_ratio"])), "year": list(years)}
    return xr.DataTree.from_dict({"posterior": xr.Dataset({**variables, **by_year}, coordinates)})

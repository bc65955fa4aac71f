"""Puts a fit, its draws and its diagnostics together as a `Result`."""

import platform
from collections.abc import Sequence
from datetime import date
from importlib.metadata import version
from typing import Any

import numpy as np

from sedar.advice.run_advice import Advised
from sedar.config.schema import Config
from sedar.diagnostics.bounds import stated_scale
from sedar.inference.convergence import check_mode
from sedar.inputs.files import InputFile, safe_name, spare_copy, split_sheet
from sedar.models.protocol import AtMode
from sedar.models.registry import is_bundled
from sedar.pipeline.inference_data import inference_data
from sedar.pipeline.review import Review
from sedar.pipeline.tabulate import tabulate
from sedar.results.odds import Odds
from sedar.results.result import Convergence, InferenceRecord, InputRecord, Result, Run, config_as_recorded
from sedar.standards.formatting import listing, within_sentence
from sedar.status.fit import Draws, Fit
from sedar.status.structural_error import as_applied, structural_error, track_record
from sedar.version import __version__

_LIBRARIES = ("jax", "tensorflow-probability", "numpy", "scipy", "arviz-stats", "hydra-core")
_LOSSES_SHOWN = 2


def gather(
    fit: Fit, draws: Draws, advised: Advised, review: Review, overrides: Sequence[str]
) -> tuple[Result, list[bytes]]:
    """Also gives the contents of the input files that the result lists."""
    problem = fit.problem
    setup = problem.setup
    status = advised.status
    effort, convergence = _convergence(fit, draws)
    files = problem.dataset.files
    config, inputs = with_stored_inputs(
        problem.config.model_copy(update={"stock": as_applied(problem)}), files
    )
    # Sensitivity runs may have read files that the base run did not.
    others = {file.name: file for file in review.files if all(file.name != read.name for read in files)}
    for file in others.values():
        inputs.append(
            InputRecord(key=file.key, name=file.name, stored=spare_copy(file.name), sha256=file.sha256)
        )
    values = problem.posterior.named(fit.search.best.theta)
    at_mode = AtMode(values, fit.at_mode.estimates, fit.at_mode.trajectory)
    exhibits = problem.dataset.exhibits + (setup.report.exhibits(at_mode) if setup.report.exhibits else [])
    exact = setup.data.observations.used & setup.rows(setup.series.exact)
    run = Run(
        date=date.today().isoformat(),
        overrides=list(overrides),
        versions=versions(),
        inputs=inputs,
        status=status,
        stock_status=review.stock_status,
        information=review.information,
        foresight=review.foresight,
        base_refit=review.base_refit,
        base_yields=review.base_yields,
        advice=advised.advice,
        pool=review.pool,
        real_draws=True,
        odds=Odds.of(
            draws.outcome.estimates,
            track_record(problem),
            structural_error(problem) if draws.errors else None,
        ),
        convergence=convergence,
        effort=effort,
        proxy=fit.outcomes.rules.proxy.name,
        units=setup.units,
        labels=setup.labels,
        facts=setup.report.facts
        | {
            "has_spawners": problem.config.model.has_spawners,
            "model_settings": problem.config.model.model_dump(mode="json", exclude_defaults=True),
            "fits_catch": setup.has_scale,
            "users_model": not is_bundled(problem.config.model.name),
            "smooth": setup.model.smooth,
            "exact_catches": int(exact.sum()) if setup.has_scale else 0,
            "no_peels": setup.report.no_peels,
        },
        left_out=setup.report.left_out,
        exhibits=[exhibit for exhibit in exhibits if status.overfished is not None or not exhibit.is_advice],
        notes=problem.notes,
        cautions=_cautions(fit, draws),
        timing={},
    )
    contents = [file.content for file in (*files, *others.values())]
    return Result(config, run, tabulate(fit, draws, review, advised), inference_data(fit, draws)), contents


def _cautions(fit: Fit, draws: Draws) -> dict[str, str]:
    """For the executive summary, by topic. The analyst's replace the model's, and give way to none."""
    stated = fit.problem.setup.report.cautions | fit.problem.config.data.cautions
    found = _cautions_on_the_fit(fit, draws)
    kept = {f"{topic} (as stated)" if topic in found else topic: text for topic, text in stated.items()}
    return {topic: text for topic, text in kept.items() if text} | found


def _cautions_on_the_fit(fit: Fit, draws: Draws) -> dict[str, str]:
    setup = fit.problem.setup
    config = fit.problem.config
    rules = fit.outcomes.rules
    cautions = {}
    seen = np.flatnonzero(setup.fitted.any(axis=0))
    if len(seen) and (last := config.stock.years[seen[-1]]) < config.stock.last_year:
        data = "The data, but for the catch," if setup.series.catch else "The data"
        cautions["Last year"] = (
            f"{data} end in {last}, so the status in {config.stock.last_year} is an extrapolation."
        )
    has_limit = draws.outcome.benchmarks["found"][:, rules.benchmarks.index(rules.proxy)]
    without_limit = 1 - float((has_limit * (draws.outcome.estimates["ssb_ref"] > 0)).mean())
    if without_limit > 0.01:
        cautions["Reference points"] = (
            f"In {without_limit:.0%} of draws the MSY proxy cannot be reached or collapses the stock. "
            "Those draws set no meaningful limit, so the probabilities are rough."
        )
    if (no_room := float((draws.outcome.estimates["mfmt"] == 0).mean())) > 0.01:
        cautions["Bycatch"] = (
            f"In {no_room:.0%} of draws bycatch alone passes the limit. MFMT is then 0, and any other "
            "fishing is overfishing."
        )
    if setup.verdict.unreported:
        cautions["Missing catch"] = (
            f"There is no record of {listing(map(str, setup.verdict.unreported))}, which is taken as none. "
            "If it is only unknown, the status may be wrong. If it is none, write 0 in its table."
        )
    if losses := config.data.not_converted.losses:
        shown = " ".join(losses[:_LOSSES_SHOWN])
        more = f" The notes list {len(losses) - _LOSSES_SHOWN} more." if losses[_LOSSES_SHOWN:] else ""
        cautions["Conversion"] = (
            f"This stock is not the whole model that it was converted from. {shown}{more}"
        )
    if stated := stated_scale(fit.problem):
        cautions["Stated priors"] = (
            "The stock's size, or the level of F, rests in part on the priors on "
            f"{listing(map(within_sentence, stated))}."
        )
    return cautions


def versions() -> dict[str, str]:
    return {"sedar": __version__, "Python": platform.python_version()} | {
        name: version(name) for name in _LIBRARIES
    }


def _convergence(fit: Fit, draws: Draws) -> tuple[InferenceRecord, Convergence]:
    best = fit.search.best
    failures = check_mode(best)
    warnings = list(failures.values())
    effort = InferenceRecord(starts=fit.search.starts, mode_failures=warnings, mode_failure_kinds=[*failures])
    if (check := draws.check) is None:
        return effort, Convergence(ok=best.converged, max_gradient=best.max_gradient, warnings=warnings)
    effort.chains, effort.draws = draws.theta.shape[:2]
    effort.proposals = draws.proposals
    if draws.sample:
        effort.warmup = draws.sample.warmup
        effort.target_acceptance = draws.sample.target_acceptance
    effort.sample_failures = list(check.failures.values())
    warnings = effort.sample_failures + warnings
    if check.divergences:
        warnings.append(f"{check.divergences} of {effort.chains * effort.draws} transitions diverged")
    return effort, Convergence(
        ok=not check.failures,
        max_gradient=best.max_gradient,
        max_rhat=check.max_rhat,
        min_ess=check.min_ess,
        divergences=check.divergences,
        warnings=warnings,
    )


def with_stored_inputs(config: Config, files: list[InputFile]) -> tuple[Config, list[InputRecord]]:
    """The config as the run folder keeps it, naming the copies of the inputs."""
    records: list[InputRecord] = []
    for file in files:
        name = safe_name(file.name)
        while any(
            record.stored.lower() == f"inputs/{name}".lower() and record.sha256 != file.sha256
            for record in records
        ):
            name = f"other_{name}"
        records.append(InputRecord(key=file.key, name=file.name, stored=f"inputs/{name}", sha256=file.sha256))
    stored = {r.key: "#".join(filter(None, (r.stored, split_sheet(r.name)[1]))) for r in records}

    def rewritten(node: Any, key: str) -> Any:
        if isinstance(node, dict):
            return {name: rewritten(child, f"{key}.{name}".lstrip(".")) for name, child in node.items()}
        return stored.get(key, node)

    return config_as_recorded(rewritten(config.model_dump(mode="json"), "") | {"out": None}), records

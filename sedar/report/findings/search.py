"""Findings on the search, the sample and the parameters."""

from collections.abc import Iterator

from sedar.report.findings.check import Check, some_of
from sedar.results.result import Result
from sedar.standards.formatting import counted, fixed, number, sentence, stated, within_sentence
from sedar.standards.status import TOPIC_OF_VERDICT, gives_other_verdict
from sedar.standards.thresholds import HARDLY

_CLOSE_OBJECTIVE = 2.0


def convergence(result: Result) -> Iterator[Check]:
    found, effort = result.run.convergence, result.run.effort
    size = fixed(int(found.min_ess or 0))
    if effort.sample_failures:
        yield Check("Sampling", "fail", f"Sampling did not converge: {'; '.join(effort.sample_failures)}.")
    elif effort.proposals:
        text = f"The effective sample size is {size}, from {fixed(effort.proposals)} proposals."
        yield Check("Sampling", "pass", text)
    elif result.sampled:
        yield Check(
            "Sampling",
            "pass",
            f"Converged: R-hat is at most {fixed(found.max_rhat, 4)} and the effective sample size at least "
            f"{size}. Of {fixed(effort.chains * effort.draws)} transitions, {found.divergences or 'none'} "
            "diverged.",
        )
    elif not result.facts.smooth:
        text = (
            "Nothing was sampled, and a fit by least absolute values has no curvature, so it has no "
            "intervals."
        )
        yield Check("Sampling", "caution", text)
    else:
        yield Check(
            "Sampling",
            "caution",
            "Nothing was sampled. Estimates are those of the mode, and intervals and probabilities come from "
            "draws around it, which can differ widely from the posterior's.",
            "nothing was sampled",
        )
    if effort.mode_failures:
        text = f"The search for the mode did not converge: {'; '.join(effort.mode_failures)}."
        brief = "the search for the mode did not converge"
        yield Check("Mode", "caution" if result.sampled else "fail", text, brief)
    elif not result.facts.smooth:
        text = "Separate starts agree on the best fit, which has no gradient or Hessian."
        yield Check("Mode", "pass", text)
    else:
        text = f"The largest gradient is {found.max_gradient:.1e}, and the Hessian is positive definite."
        yield Check("Mode", "pass", text)


def no_verdict(result: Result) -> Iterator[Check]:
    status = result.status
    if status.standing == "not_determined":
        yield Check("Verdict", "fail", f"There is none, because {status.reason}. {status.remedy}".strip())


def determination(result: Result) -> Iterator[Check]:
    moved = result.run.information
    if not moved or result.status.assumed:
        text = "The status was not compared with that from the priors alone."
        yield Check("Information", "not tested", text)
        return
    text = (
        f"The fitted observations change the probability of some range of {result.label('msst_ratio')} by "
        f"{moved['msst_ratio']:.0%}, and of F / MFMT by {moved['f_ratio']:.0%}, from what the priors and any "
        f"catch give without them. Under {HARDLY:.0%}, the priors decide."
    )
    is_weak = min(moved.values()) < HARDLY
    yield Check("Information", "caution" if is_weak else "pass", text, "the data add little to the priors")


def stocks(result: Result) -> Iterator[Check]:
    """The whole can be within its limits while a part is not."""
    stocks = result.stock_status.items()
    if not stocks or result.status.overfished is None:
        return
    parts = [
        words.format(some_of(f"“{name}”" for name in names), "is" if len(names) == 1 else "are")
        for words, names in (
            ("{} {} overfished", [name for name, status in stocks if status.overfished]),
            ("there is overfishing of {}", [name for name, status in stocks if status.overfishing]),
            ("there is no verdict on {}", [name for name, status in stocks if status.overfished is None]),
        )
        if names
    ]
    if parts:
        text = f"The verdicts are for all stocks together. Taken singly, {', and '.join(parts)}."
        yield Check("Stocks", "caution", text)
    else:
        yield Check("Stocks", "pass", "No single stock is overfished or subject to overfishing.")


def mode_against_posterior(result: Result) -> Iterator[Check]:
    status = result.status
    if not result.has_spread or status.overfished is None or result.run.effort.mode_failures:
        return
    at_mode = result.estimates["mode"]
    disputes = {}
    if status.overfishing != (at_mode["f_ratio"] > 1):
        disputes["f_ratio"] = TOPIC_OF_VERDICT["overfishing"]
    if status.overfished != (at_mode["msst_ratio"] < 1):
        disputes["msst_ratio"] = TOPIC_OF_VERDICT["overfished"]
    for name, topic in disputes.items():
        ratio = f"{result.label(name)} is {number(at_mode[name])}"
        brief = f"the mode and the {'posterior' if result.sampled else 'draws'} disagree on {topic}"
        text = (
            f"{sentence(brief)}: {ratio} at the mode (the single best fit) and "
            f"{number(result.estimates.at[name, 'median'])} at the posterior median. The verdict follows the "
            "posterior."
            if result.sampled
            else f"On {topic} the mode, where {ratio}, is on one side of the limit and most draws are on the "
            "other. The verdict follows the draws."
        )
        yield Check("Mode and posterior", "caution", text, brief)
    if result.sampled and not disputes:
        yield Check("Mode and posterior", "pass", "The mode gives the same two verdicts as the posterior.")


def bounds(result: Result) -> Iterator[Check]:
    parameters = result.tables.parameters
    named = [
        f"{within_sentence(row.label)} "
        f"at its {'upper' if row.bound > 0 else 'lower'} bound of "
        f"{stated(row.upper_bound if row.bound > 0 else row.lower_bound)}"
        for row in parameters[parameters["bound"] != 0].drop_duplicates("name").itertuples()
    ]
    if not named:
        yield Check("Bounds", "pass", "No parameter is on a bound at the mode.")
        return
    place, pronoun = ("is on a bound", "it") if len(named) == 1 else ("are on bounds", "them")
    brief = f"{counted(len(named), 'parameter')} {place} at the mode"
    text = f"{sentence(brief)}, so the fit can take {pronoun} no further: {some_of(named)}."
    yield Check("Bounds", "caution", text, brief)


def modes(result: Result) -> Iterator[Check]:
    found, starts = result.tables.modes, result.run.effort.starts
    if found.empty or result.run.effort.mode_failures or starts < 2:
        why = "There was one start." if starts < 2 else "The best fit that the starts found is no mode."
        yield Check("Starts", "not tested", why)
        return
    best, others = found.iloc[0], found.iloc[1:]
    reached = f"{int(best.starts)} of {starts} starts reached"
    routes = int(best.get("routes", 0))
    if not routes:
        text = f"{reached} the reported mode, but this run did not record whether they were independent."
        yield Check("Starts", "not tested", text)
    elif others.empty and routes > 1:
        text = (
            f"{reached} the reported mode, by {counted(routes, 'independent route')}, and none converged on "
            "another. No search can prove that there is no better one."
        )
        yield Check("Starts", "pass", text)
    elif others.empty:
        text = (
            f"{reached} the reported mode, by one route, which cannot show that it is the best. Raise "
            "inference.starts."
        )
        yield Check("Starts", "caution", text, "only one route led to the mode")
    else:
        differs = gives_other_verdict(others.fillna(best), best.msst_ratio < 1, best.f_ratio > 1)
        gap = others.objective.iloc[0] - best.objective
        brief = f"the fit has {counted(len(found), 'mode')}"
        text = (
            f"{sentence(brief)}; {reached} the best, which is reported, by "
            f"{counted(routes, 'independent route')}. The next is {number(gap, 2)} worse in the objective. "
        )
        if differs.any():
            text += "At least one other mode gives a different status."
        elif others.msst_ratio.isna().any():
            text += "The others were not measured against these limits."
        else:
            text += "All give the same status."
        is_doubtful = gap < _CLOSE_OBJECTIVE or differs.any() or routes == 1
        yield Check("Starts", "caution" if is_doubtful else "pass", text, brief)


def correlations(result: Result) -> Iterator[Check]:
    labels = result.tables.parameters.drop_duplicates("name").set_index("name")["label"].map(within_sentence)
    pairs = [
        f"{labels.get(row.first, row.first)} with {labels.get(row.second, row.second)} "
        f"({fixed(row.correlation, 2)})"
        for row in result.tables.correlations.itertuples()
    ]
    if pairs:
        text = f"Some parameters are so correlated that the data barely tell them apart: {some_of(pairs, 3)}."
        yield Check("Correlations", "caution", text, "some parameters are correlated beyond 0.95")
    elif result.has_spread:
        text = "No two parameters, annual values aside, are correlated beyond 0.95."
        yield Check("Correlations", "pass", text)
    else:
        yield Check("Correlations", "not tested", "The fit has no draws to compare.")


def priors(result: Result) -> Iterator[Check]:
    parameters = result.tables.parameters
    names = list(map(within_sentence, parameters.loc[parameters["not_updated"], "label"]))
    if names:
        text = (
            f"The data hardly changed the priors on {some_of(names, 8)}, so there the result is what was "
            "assumed."
        )
        yield Check("Priors", "caution", text, f"the data hardly changed {counted(len(names), 'prior')}")
    elif result.has_spread:
        yield Check("Priors", "pass", "The data narrowed or moved every prior, annual values aside.")
    else:
        yield Check("Priors", "not tested", "The fit has no draws to compare with the priors.")

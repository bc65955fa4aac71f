"""Findings on whether the answer survives other data and other assumptions."""

from collections.abc import Iterator

import pandas as pd

from sedar.report.findings.check import Check, some_of
from sedar.results.result import Result, select
from sedar.standards.formatting import counted, fixed, listing, number, sentence, within_sentence
from sedar.standards.status import gives_other_verdict
from sedar.standards.thresholds import BETTER_FIT, RHO_RANGE

_DISTINCT = 1.92  # in the objective: half the 95% point of chi-squared with one degree of freedom
_LARGE_BIAS, _LOW_COVERAGE = 0.2, 0.8


def sensitivity_verdicts(result: Result) -> pd.DataFrame:
    """The runs that worked, with each one's status and whether it is the base run's."""
    runs = select(result.tables.sensitivities, failure="")
    changed = gives_other_verdict(runs, result.base_fit["msst_ratio"] < 1, result.base_fit["f_ratio"] > 1)
    return runs.assign(overfished=runs["msst_ratio"] < 1, overfishing=runs["f_ratio"] > 1, changed=changed)


def sensitivities(result: Result) -> Iterator[Check]:
    table = result.tables.sensitivities
    if table.empty:
        why = "none is declared" if result.config.diagnostics.sensitivities else "they were turned off"
        text = f"No sensitivity runs were made: {why}."
        yield Check("Sensitivities", "not tested", text, "no sensitivity runs were made")
        return
    runs = sensitivity_verdicts(result)
    total = counted(len(runs), "sensitivity run") + (" with a verdict" if len(runs) < len(table) else "")
    if runs["changed"].any() and result.status.overfished is None:
        brief = "other assumptions move a status ratio across its limit"
        text = f"{sentence(brief)}, in {runs['changed'].sum()} of {len(runs)} sensitivity runs."
        yield Check("Sensitivities", "caution", text, brief)
    elif runs["changed"].any():
        yield Check(
            "Sensitivities",
            "caution",
            f"Other assumptions give other verdicts. Of {total}, each at its best fit, the stock is "
            f"overfished in {runs['overfished'].sum() or 'none'}, and there is overfishing in "
            f"{runs['overfishing'].sum() or 'none'}.",
            "other assumptions give other verdicts",
        )
    elif len(runs) and result.status.overfished is not None:
        text = f"The status of the base run's best fit holds in {'all' if len(runs) > 2 else 'the'} {total}."
        yield Check("Sensitivities", "pass", text)
    if failed := [f"“{label}”" for label in table.loc[table["failure"] != "", "label"]]:
        brief = f"{counted(len(failed), 'sensitivity run')} gave no verdict"
        which = f"{'runs' if len(failed) > 1 else 'run'} {some_of(failed, 3)}"
        yield Check("Failed runs", "caution", f"There is no verdict from the sensitivity {which}.", brief)


def retrospective(result: Result) -> Iterator[Check]:
    errors, lifespan = result.tables.retrospective_errors, result.config.stock.lifespan
    if errors.empty:
        why = "The data have too few years." if result.config.diagnostics.peels else "It was turned off."
        text = f"No retrospective analysis was run. {result.facts.no_peels or why}"
        yield Check("Retrospective", "not tested", text, "no retrospective analysis was run")
        return
    if failed := [str(year) for year in select(errors, converged=False)["last_year"].unique()]:
        text = f"Fits ending in {listing(failed)} did not converge and are left out of Mohn's rho."
        brief = f"{counted(len(failed), 'retrospective fit')} did not converge"
        yield Check("Retrospective", "caution", text, brief)
    rho = result.tables.mohn.set_index("name")["rho"].reindex(["ssb", "f"]).dropna()
    if rho.empty:
        yield Check("Retrospective", "not tested", "No peel gave a retrospective error.")
        return
    leak = ""
    if result.run.foresight:
        leak = (
            f" The peels are not blind: later years shaped {listing(result.run.foresight)}, so the real "
            "error may be larger."
        )
    low, high = RHO_RANGE[lifespan]
    outside = [result.worded(name.upper()) for name, value in rho.items() if not low <= value <= high]
    values = listing([f"{fixed(value, 2)} for {result.worded(name.upper())}" for name, value in rho.items()])
    usual = f"the usual range for a {lifespan}-lived stock ({fixed(low, 2)} to {fixed(high, 2)})"
    if outside:
        shift = f"of {listing(outside)} shift as years of data are added"
        text = f"Estimates {shift}: Mohn's rho is {values}, against {usual}.{leak}"
        yield Check("Retrospective", "caution", text, f"estimates {shift}")
    elif leak:
        text = f"Mohn's rho is {values}, within {usual}.{leak}"
        yield Check("Retrospective", "caution", text, "the retrospective fits are not blind to later years")
    else:
        yield Check("Retrospective", "pass", f"Mohn's rho is {values}, within {usual}.")


def profiles(result: Result) -> Iterator[Check]:
    table = result.tables.profiles
    problems = []
    brief = "the profiles show weak or conflicting data"
    for name, rows in table.groupby("name", sort=False):
        changes = rows.pivot(index="value", columns="component", values="change")
        total = changes.sum(axis=1)
        label = within_sentence(result.label(name).split(",")[0])
        # Where each data series would go, if it gains distinctly by leaving the mode.
        data = changes[[column for column in changes if column in set(result.tables.fits["series"])]]
        pulls = {
            data[column].idxmin() > result.estimates.at[name, "mode"]
            for column in data
            if data[column].min() < -_DISTINCT
        }
        if len(total) < 3:
            problems.append(f"the profile over {label} did not converge")
        elif rows["estimated"].all() and total.min() < -BETTER_FIT:
            problems.append(f"the profile over {label} found a better fit than the reported mode")
            brief = "a profile found a better fit than the mode"
        elif total.min() < -_DISTINCT:
            problems.append(
                f"the data fit better with {label} at {number(total.idxmin())} than at its fixed value"
            )
        elif len(pulls) == 2:
            problems.append(f"the data series pull {label} in opposite directions")
        elif total.max() < _DISTINCT:
            problems.append(
                f"{label} fits almost equally well from {number(total.index[0])} to {number(total.index[-1])}"
            )
    if problems:
        yield Check("Profiles", "caution", f"In the profiles, {'; '.join(problems)}.", brief)
    elif len(table):
        text = "No profile is flat, finds a better mode, or has series that pull strongly apart."
        yield Check("Profiles", "pass", text)
    else:
        why = "This set-up has none." if result.config.diagnostics.profiles else "They were turned off."
        yield Check("Profiles", "not tested", why)


def self_test(result: Result) -> Iterator[Check]:
    table, asked = result.tables.self_test, result.config.diagnostics.self_test
    if table.empty:
        if asked and result.status.assumed:
            yield Check("Self-test", "not tested", "Nothing is fitted, so there are no data to simulate.")
        elif asked:
            text = "No fit to simulated data converged."
            yield Check("Self-test", "caution", text, "the self-test did not converge")
        return
    found = (
        f"In {table['fits'].min()} of {counted(asked, 'fit')} to simulated data, the median error is at most "
        f"{table['bias'].abs().max():.0%}, and 95% intervals hold the truth at least "
        f"{table['coverage'].min():.0%} of the time."
    )
    poor = table["bias"].abs().max() > _LARGE_BIAS or table["coverage"].min() < _LOW_COVERAGE
    brief = "the model does not recover simulated data well"
    yield Check("Self-test", "caution" if poor else "pass", found, brief)

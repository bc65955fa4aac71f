"""What `evaluate` found, and its report."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from sedar.config.rule import Evaluation, Rule
from sedar.config.schema import Config
from sedar.procedures.closed_loop import REFERENCES, TERM, Course
from sedar.procedures.operating_model import TRIALS
from sedar.procedures.writing import write_folder
from sedar.report.figures.style import COLOURS, GREEN, GREY, Plot, in_parts, panels
from sedar.report.tables.table import Panel, Table, text, value
from sedar.results.exports import write_csv
from sedar.results.folder import Destination
from sedar.results.result import Result
from sedar.runtime.progress import Progress
from sedar.standards.formatting import NONE, chance, listing, missing

_YARDSTICKS = {"no_fishing": "No fishing", "f_msy": "Perfect knowledge"}


@dataclass(frozen=True)
class Evaluated:
    table: pd.DataFrame  # as in evaluation.csv
    risk: float  # of overfishing, that the council accepts
    rules: dict[str, Rule]
    left_out: dict[str, str]  # what each rule that could not be tested needs
    need_lengths: list[str]  # the rules that were tested on simulated lengths, and cannot use the real data
    courses: dict[str, Course]  # of the base trial, by rule
    first_year: int
    settings: Evaluation
    folder: Path | None = None

    def __repr__(self) -> str:
        return f"<Evaluation of {len(self.courses)} rules in {self.folder}>"

    @property
    def is_safe(self) -> pd.Series:
        """For each row: within the accepted risk, and more likely than not above MSST in the end."""
        return (self.table["p_no_overfishing"] >= 1 - self.risk) & (
            self.table["p_not_overfished_long_term"] >= 0.5
        )

    def best(self, in_every_trial: bool = False) -> str | None:
        """The safe rule with the most long-term yield in the base trial, of those that the data support."""
        table = self.table
        is_safe = self.is_safe.groupby(table["rule"]).transform("all") if in_every_trial else self.is_safe
        rows = table[
            is_safe & (table["trial"] == "base") & ~table["rule"].isin([*REFERENCES, *self.need_lengths])
        ]
        return rows.sort_values("long_term_yield", ascending=False)["rule"].iloc[0] if len(rows) else None

    def in_words(self) -> list[str]:
        """The finding, how it stands up to the trials, and what was left out."""
        table = self.table
        base = table[table["trial"] == "base"].set_index("rule")
        test = f"the accepted {self.risk:.0%} risk of overfishing"
        last_years = f"the last {min(TERM, self.settings.years)} years"
        lacking = [
            f"The rule {name} was not tested. It needs {needs}." for name, needs in self.left_out.items()
        ]
        if self.need_lengths:
            lacking.append(
                f"The stock's own lengths, if it has any, cannot support {listing(self.need_lengths)}. The "
                "tables show what simulated lengths would give, but no such rule can be chosen yet."
            )
        if (best := self.best()) is None:
            return [f"No rule keeps within {test} and leaves the stock above its limit.", *lacking]
        row = base.loc[best]
        lines = [
            f"Of the rules that keep within {test}, {best} yields most. In {last_years} it takes "
            f"{_share(row['long_term_yield'])} of what perfect knowledge would. It overfishes in "
            f"{chance(1 - row['p_no_overfishing'])} of all years, and the stock is overfished in "
            f"{chance(1 - row['p_not_overfished'])}."
        ]
        failed = [
            name.replace("_", " ") for name in table.loc[(table["rule"] == best) & ~self.is_safe, "trial"]
        ]
        if failed:
            lines.append(f"It is not safe in these trials of things going worse: {listing(failed)}.")
            if robust := self.best(in_every_trial=True):
                taken = _share(base.loc[robust, "long_term_yield"])
                lines[-1] += (
                    f" The best rule that is safe in every trial is {robust}, but it takes {taken} of what "
                    "perfect knowledge would."
                )
            else:
                lines[-1] += " No rule is safe in every trial."
        elif table["trial"].nunique() > 1:
            lines.append("It stays safe in every trial of things going worse.")
        return lines + lacking

    def tables(self) -> Iterator[Table]:
        frame = self.table.assign(
            label=self.table["rule"].replace(_YARDSTICKS), safe=self.is_safe.map({True: "yes", False: "no"})
        )
        columns = [
            text("label", "Rule", "label"),
            value("p_no_overfishing", "No overfishing", chance, "Chance"),
            value("p_not_overfished", "Not overfished", chance, "Chance"),
            value("p_stable_catch", "Steady catch", chance, "Chance"),
            value("short_term_yield", "First years", _share, "Yield"),
            value("long_term_yield", "Last years", _share, "Yield"),
            text("safe", "Safe"),
        ]
        note = (
            f"Yields are for the first and the last {min(TERM, self.settings.years)} years, as shares of "
            "fishing at the limit with perfect knowledge. A steady catch changes by under 20% a year. A safe "
            "rule is within the accepted risk of overfishing, and more likely than not leaves the stock "
            "above its limit in the last years."
        )
        for number, (trial, rows) in enumerate(frame.groupby("trial", sort=False), 1):
            caption = f"{TRIALS[trial].words}."
            yield Table(
                trial, "", caption, rows, [Panel(columns)], note if trial == "base" else "", str(number)
            )


def _share(value: float | None) -> str:
    return NONE if missing(value) else f"{value:.0%}"


def write(
    found: Evaluated, run: Result, config: Config, destination: Destination, progress: Progress
) -> Path:
    rule = next(iter(found.rules.values()))
    (index,) = rule.index
    base = found.table[found.table["trial"] == "base"].set_index("rule")
    values = {
        "lines": found.in_words(),
        "model": run.config.model.title,
        "index": config.data.series[index].label or index,
        "draws": len(found.courses["f_msy"].catch),
        "years": [found.first_year, found.first_year + found.settings.years - 1],
        "lag": rule.lag,
        "settings": found.settings.model_dump(),
        "must_rebuild": bool(run.run.advice and run.run.advice.rebuilding),
        "why_not": run.status.why_not,
        "rules": [own.model_dump() for name, own in found.rules.items() if name in found.courses],
        "idle": [(name, chance(share)) for name, share in base["p_no_advice"].items() if share > 0.01],
    }
    summary = {
        "run": str(run.folder),
        "risk": found.risk,
        "best_rule": found.best(),
        "best_in_every_trial": found.best(in_every_trial=True),
        "left_out": found.left_out,
        "need_lengths": found.need_lengths,
        "first_year": found.first_year,
        "evaluation": found.settings.model_dump() | {"draws": values["draws"], "seed": config.seed},
        "rules": {name: own.model_dump() for name, own in found.rules.items()},
    }

    def write_scores(folder: Path) -> None:
        write_csv(found.table, folder / "evaluation.csv")

    plots = _plots(found, run.worded("SSB / MSST"), str(config.data.mass_unit))
    return write_folder(
        destination, config, "evaluation", values, [*found.tables()], plots, summary, write_scores, progress
    )


def _plots(found: Evaluated, ratio: str, unit: str) -> Iterator[Plot]:
    figure, (axes,) = panels(1, height=3.4)
    axes.axvspan(0, 100 * found.risk, color=GREEN, alpha=0.1, linewidth=0)
    for position, (name, rows) in enumerate(found.table.groupby("rule", sort=False)):
        risks = 100 * (1 - rows["p_no_overfishing"].to_numpy())
        yields = 100 * rows["long_term_yield"].to_numpy()
        colour = GREY if name in REFERENCES else COLOURS[position % len(COLOURS)]
        for risk, own in zip(risks[1:], yields[1:], strict=True):
            axes.plot([risks[0], risk], [yields[0], own], "-", color=colour, alpha=0.3, linewidth=0.8)
        axes.big_point(
            risks[0], yields[0], f" {_YARDSTICKS.get(name, name)}", colour, "os^DvPX<>*h"[position % 11]
        )
    axes.label_axes("Years with overfishing (%)", "Long-term yield (% of perfect knowledge)")
    axes.set(xlim=(-2, 102), ylim=(-4, None))
    axes.legend_below()
    caption = (
        "Yield against risk. Higher and further left is better, and the green band is the accepted risk. "
        "Thin lines lead to where the trials take each rule."
    )
    yield Plot("trade_off", "", figure, caption, f"A point for each of {len(found.courses)} rules.")
    years = np.arange(found.settings.years) + found.first_year
    for field, label in (("msst_ratio", ratio), ("catch", f"Catch ({unit})")):
        quantiles = {"lower": 0.025, "q25": 0.25, "median": 0.5, "q75": 0.75, "upper": 0.975}
        fans = {
            name: pd.DataFrame(
                {key: np.quantile(getattr(own, field), share, axis=0) for key, share in quantiles.items()}
            )
            for name, own in found.courses.items()
        }
        top = 1.3 * max(fan["q75"].max() for fan in fans.values()) or 1.0
        for figure, charts in in_parts(fans.items(), height=1.7):
            for chart, (name, fan) in charts:
                chart.ribbon(years, fan)
                if field == "msst_ratio":
                    chart.limit_line(1)
                chart.label_by_year(label, _YARDSTICKS.get(name, name))
                chart.set_ylim(top=top)
            caption = (
                f"{label} under each rule, with no trial. Lines are medians, within 50% and 95% intervals."
            )
            yield Plot(field, "", figure, caption, "A fan by year for each rule.")

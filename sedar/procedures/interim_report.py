"""What `interim` found, and its report."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

from sedar.config.amount import Amount, Unit
from sedar.config.rule import Rule
from sedar.config.schema import Config
from sedar.inputs.dataset import Dataset
from sedar.inputs.files import safe_name
from sedar.inputs.spans import year_ranges
from sedar.procedures.writing import write_folder
from sedar.report.figures.style import BLUE, GREY, INK, RED, Plot, panels
from sedar.report.tables.table import Column, Panel, Table, text, value
from sedar.results.folder import Destination
from sedar.results.result import Result
from sedar.rules.applying import OF_ICES
from sedar.rules.seen import Ruling, Seen
from sedar.runtime.progress import Progress
from sedar.standards.formatting import interval, listing, number

_OLD = 2  # years between the last index and the last catch


def _finite(values: np.ndarray | float | None) -> float | None:
    first = np.nan if values is None else float(np.ravel(values)[0])
    return first if np.isfinite(first) else None


@dataclass(frozen=True)
class InterimAdvice:
    rule: Rule
    seen: Seen
    ruling: Ruling
    last_year: int  # of the index
    unit: Unit  # of the catch file, and of `catch`
    notes: list[str]
    run: Result | None = None  # that it starts from
    idle_keys: Sequence[str] = ()  # that were set, and made no difference
    forecast: pd.DataFrame | None = None  # of a stored run, beside the new years of its index
    folder: Path | None = None

    def __repr__(self) -> str:
        return f"<Interim advice: {self.in_words()} In {self.folder}>"

    @property
    def year(self) -> int:
        return self.last_year + self.rule.lag

    @property
    def catch(self) -> float | None:
        """None where no catch is known for the multiplier to scale."""
        return _finite(self.ruling.catch)

    @property
    def abc(self) -> float | None:
        """In tonnes."""
        return None if self.catch is None else Amount(self.catch, self.unit).tonnes

    @property
    def abc_before_cap(self) -> float | None:
        """In tonnes. A cap is a rule's last step, and only the ICES rules give this when they have none."""
        if not self.rule.cap:
            return self.abc if self.rule.function in OF_ICES else None
        catch = _finite(self.ruling.steps[-2].value)
        return None if catch is None else Amount(catch, self.unit).tonnes

    @property
    def multiplier(self) -> float | None:
        return _finite(self.ruling.multiplier)

    @property
    def steps(self) -> pd.DataFrame:
        rows = [(step.label, step.how, _finite(step.value)) for step in self.ruling.steps]
        rows += [("Multiplier", "Of the catch that the rule starts from", self.multiplier)]
        rows += [(f"ABC, {self.year}", f"In {self.unit}", self.catch)]
        return pd.DataFrame(rows, columns=["step", "how", "value"]).dropna()

    def in_words(self) -> str:
        years = year_ranges(range(self.year, self.year + self.rule.interval))
        if self.catch is None:
            return f"The catch for {years} is {number(self.multiplier)} times the recent, unrecorded one."
        return (
            f"The ABC for {years} is {number(self.catch)} {self.unit}{' a year' * (self.rule.interval > 1)}."
        )

    @property
    def cautions(self) -> list[str]:
        run = self.run
        found = []
        if (forecast := self.forecast) is not None:
            sides = {
                "below": forecast["index"] < forecast["lower"],
                "above": forecast["index"] > forecast["upper"],
            }
            found += [
                f"In {year_ranges(forecast.loc[is_outside, 'year'])} the index lies {side} the 95% "
                "interval that the assessment forecast. The assessment may be out of date."
                for side, is_outside in sides.items()
                if is_outside.any()
            ]
        found += [f"{key} was set, but makes no difference to this rule." for key in self.idle_keys]
        _, (last_catch,) = self.seen.last("catch", 1)
        if (
            self.rule.index
            and np.isfinite(self.seen.catch).any()
            and abs(last_catch - self.last_year) >= _OLD
        ):
            found.append(f"The index ends in {self.last_year}, and the catch in {last_catch}.")
        if np.isfinite(self.seen.catch).any() and self.year <= last_catch:
            found.append(
                f"The advice is for {self.year}, which is past. To advise on {last_catch + 1} from this "
                f"index, set rule.lag={last_catch + 1 - self.last_year}."
            )
        if run and self.last_year <= run.config.stock.last_year:
            found.append(
                "The index has no year that the assessment lacked. Give a newer one in data.indices."
            )
        advice = run.run.advice if run else None
        for year in advice.by_year if advice and self.abc else ():
            if year.year == self.year and year.ofl_tonnes and self.abc and self.abc > year.ofl_tonnes:
                ofl = number(Amount(year.ofl_tonnes, Unit.TONNES).to(self.unit))
                found.append(
                    f"This is above the assessment's OFL for {year.year}, {ofl} {self.unit}. By 50 CFR "
                    "600.310(f)(3) an ABC cannot be, unless the OFL is updated too."
                )
        if advice and advice.rebuilding:
            found.append(
                "The stock must rebuild, and this rule does not keep to its plan (50 CFR 600.310(f)(3)(ii))."
            )
        return found


def write(
    found: InterimAdvice, config: Config, dataset: Dataset, destination: Destination, progress: Progress
) -> Path:
    run = found.run
    rule = found.rule
    seen = found.seen
    steps = found.steps
    record = pd.DataFrame(
        {
            "year": seen.years,
            "index": seen.index[0],
            "catch": seen.catch[0],
            "mean_length": seen.mean_length[0],
        }
    )
    record = record.set_index("year").dropna(axis=1, how="all").dropna(how="all").reset_index()
    headings = {"index": "Index", "catch": f"Catch ({found.unit})", "mean_length": "Mean length"}
    columns = [
        text("step", "Step", "label"),
        text("how", "How"),
        value("value", "Value", lambda own: number(own, 4)),
    ]
    tables = [
        Table(
            "steps",
            "",
            "Each step of the rule.",
            steps,
            [Panel(columns)],
            f"Catches are in {found.unit}.",
            "1",
        )
    ]
    if found.forecast is not None:
        columns = [
            text("year", "Year", "label"),
            value("index", "Index"),
            value("median", "Median", group="Forecast"),
        ]
        columns += [Column("95% interval", interval, "Forecast"), text("catch", "Catch assumed")]
        tables.append(
            Table(
                "forecast",
                "",
                "The new years against the assessment's forecast.",
                found.forecast,
                [Panel(columns)],
                "",
                "2",
            )
        )
    columns = [
        text("year", "Year", "label"),
        *(value(key, name) for key, name in headings.items() if key in record),
    ]
    tables.append(Table("record", "", "The data.", record, [Panel(columns)], "", str(len(tables) + 1)))
    labels = [config.data.series[name].label or name for name in rule.index]
    values = {
        "advice": found.in_words(),
        "rule": rule.model_dump(),
        "index": f"the mean of {listing(labels)}" if labels[1:] else "".join(labels),
        "last_year": found.last_year,
        "run": run and {"model": run.config.model.title, "last_year": run.config.stock.last_year},
        "cautions": found.cautions,
        "notes": found.notes,
    }
    advice = {"year": found.year, "unit": "t", "abc": found.abc, "multiplier": found.multiplier}
    advice["abc_before_cap"] = found.abc_before_cap
    summary = {
        "rule": rule.model_dump(),
        "run": run and str(run.folder),
        "status": None,
        "advice": advice | {"steps": steps.to_dict(orient="records"), "cautions": values["cautions"]},
        "forecast": None if found.forecast is None else found.forecast.to_dict(orient="records"),
        "notes": found.notes,
    }

    def write_inputs(folder: Path) -> None:
        settings = config.model_dump(mode="json", include={"stock_id", "data"}, exclude_none=True)
        settings["rule"] = rule.model_dump(mode="json", exclude_none=True)
        (folder / "settings.yaml").write_text(
            yaml.safe_dump(settings, sort_keys=False, allow_unicode=True), encoding="utf-8"
        )
        (folder / "inputs").mkdir()
        for position, file in enumerate({file.sha256: file for file in dataset.files}.values(), 1):
            (folder / "inputs" / f"{position}_{safe_name(file.name)}").write_bytes(file.content)

    plots = _plots(found, record, headings)
    return write_folder(
        destination, config, "interim", values, tables, plots, summary, write_inputs, progress
    )


def _plots(found: InterimAdvice, record: pd.DataFrame, headings: dict[str, str]) -> Iterator[Plot]:
    shown = [key for key in headings if key in record]
    if not shown:
        return
    figure, axes = panels(len(shown), columns=len(shown), height=2.4)
    for chart, key in zip(axes, shown, strict=True):
        chart.plot(record["year"], record[key], "o-", color=INK, markersize=2.5, linewidth=0.8)
        if key == "catch" and found.catch is not None:
            chart.big_point(found.year, found.catch, "ABC", RED)
        if key == "index" and (forecast := found.forecast) is not None:
            chart.vlines(
                forecast["year"], forecast["lower"], forecast["upper"], color=BLUE, alpha=0.35, linewidth=4
            )
            chart.plot(forecast["year"], forecast["median"], "_", color=GREY)
        chart.label_by_year(headings[key])
    caption = "The data" + (", with the ABC as a red point." if "catch" in shown else ".")
    caption += " Blue bars are the assessment's 95% intervals for the new years." * (
        found.forecast is not None
    )
    yield Plot(
        "record",
        "",
        figure,
        caption,
        f"Lines by year of the {listing(key.replace('_', ' ') for key in shown)}.",
    )

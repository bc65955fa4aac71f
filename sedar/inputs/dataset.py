"""Reads every file that a config names."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from sedar import resources
from sedar.config.schema import Config
from sedar.errors import SedarError
from sedar.inputs.annual import (
    AgeCount,
    PublishedPoint,
    RatePoint,
    read_ages,
    read_effort,
    read_f_observations,
    read_published,
)
from sedar.inputs.catch import CatchPoint, read_catch
from sedar.inputs.files import InputFile, spare_copy
from sedar.inputs.indices import IndexPoint, read_indices
from sedar.inputs.spans import year_ranges
from sedar.inputs.table import Table, read_table

# The sheet of a workbook to read when none is named, by the last part of the key.
_SHEETS = {
    "indices": "ind(ex|ices)|cpue|survey",
    "catch": "catch|landing|removal",
    "effort": "effort",
    "ages": r"\bages?\b",
}


@dataclass(frozen=True)
class Dataset:
    """The data within the assessment's years. `notes` tell the user what was left out."""

    indices: list[IndexPoint]
    catch: list[CatchPoint]
    effort: dict[int, float]
    f_observations: list[RatePoint]
    ages: list[AgeCount]
    published: list[PublishedPoint]
    files: list[InputFile]
    notes: list[str]
    run_folder: Path | None  # of the run that is being repeated


def read_dataset(config: Config, run_folder: Path | None = None) -> Dataset:
    """Files are sought in the run being repeated, the working directory, `./data` and the packaged data."""
    folders = [*([run_folder] if run_folder else []), Path.cwd(), *resources.search_path("data")]
    data, years = config.data, config.stock.years
    files: list[InputFile] = []
    notes: list[str] = []

    def table(key: str, name: str) -> Table:
        copy = run_folder / spare_copy(name) if run_folder else None
        files.append(
            InputFile(key, name, copy.read_bytes())
            if copy and copy.is_file()
            else InputFile.read(key, name, folders)
        )
        if not data.simulated and b"# Simulated" in files[-1].content[:20]:
            raise SedarError(
                f"{name}, row 1: these data are marked as simulated. Put your own in their place and delete "
                f"that row, or set {key} to null, or set data.simulated to true."
            )
        return read_table(files[-1], data.decimal, notes, _SHEETS.get(key.rpartition(".")[2], ""))

    def note_outside(what: str, present: Iterable[int]) -> None:
        if outside := [year for year in present if year not in years]:
            notes.append(
                f"{what} for {year_ranges(outside)} lies outside {year_ranges(years)} and is not used."
            )

    by_file: dict[tuple[str, str], list[str]] = defaultdict(list)
    for name, series in data.fitted_series.items():
        if series.file:
            by_file[f"data.series.{name}.file", series.file].append(name)
        elif data.indices:
            by_file["data.indices", data.indices].append(name)
        else:
            raise SedarError(f"data.series.{name} has no file. Set data.indices, or the series' own file.")
    indices = [
        point for source, names in by_file.items() for point in read_indices(table(*source), data, names)
    ]
    ages = []
    for name, series in data.fitted_series.items():
        own = [point for point in indices if point.series == name]
        note_outside(f"Index '{name}'", (point.year for point in own))
        if own[0].cv is None:
            notes.append(f"Index '{name}' has no CVs, so the model estimates all of its error.")
        if early := [point for point in own if years[0] <= point.year < (series.first_year or years[0])]:
            notes.append(
                f"Index '{name}' for {year_ranges(p.year for p in early)} is before its first_year and is "
                "not used."
            )
            indices = [point for point in indices if point not in early]
        if series.ages:
            counts = read_ages(table(f"data.series.{name}.ages", series.ages), name, config.stock.first_age)
            note_outside(f"The age sample of '{name}'", (count.year for count in counts))
            ages += counts

    catch = read_catch(table("data.catch", data.catch), data, years) if data.catch else []
    note_outside("Catch", (point.year for point in catch))
    effort = read_effort(table("data.effort", data.effort)) if data.effort else {}
    note_outside("Effort", effort)
    rates = (
        read_f_observations(table("data.f_observations", data.f_observations), data.f_cv)
        if data.f_observations
        else []
    )
    note_outside("Observed F", (point.year for point in rates))
    published_file = config.published.trajectories if config.published else None
    return Dataset(
        indices=sorted((point for point in indices if point.year in years), key=lambda point: point.year),
        catch=sorted((point for point in catch if point.year in years), key=lambda point: point.year),
        effort={year: effort[year] for year in years if year in effort},
        f_observations=[point for point in rates if point.year in years],
        ages=[count for count in ages if count.year in years],
        published=read_published(table("published.trajectories", published_file)) if published_file else [],
        files=files,
        notes=notes,
        run_folder=run_folder,
    )

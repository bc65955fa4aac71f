"""Reads every file that a config names."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

from sedar import resources
from sedar.config.schema import Config
from sedar.errors import SedarError
from sedar.inputs.annual import CatchPoint, PublishedPoint, read_catch, read_effort, read_published
from sedar.inputs.indices import IndexPoint, read_indices
from sedar.inputs.table import InputFile, Table, read_table


@dataclass(frozen=True)
class Dataset:
    """The data within the assessment's years. `notes` tell the user what was left out."""

    indices: list[IndexPoint]
    catch: list[CatchPoint]
    effort: dict[int, float]
    published: list[PublishedPoint]
    files: list[InputFile]
    notes: list[str]


def read_dataset(config: Config, run_folder: Path | None = None) -> Dataset:
    """Files are sought in the run being repeated, the working directory, `./data` and the packaged data."""
    folders = [*([run_folder] if run_folder else []), Path.cwd(), *resources.search_path("data")]
    data, years = config.data, config.stock.years
    files: list[InputFile] = []
    notes: list[str] = []

    def table(key: str, name: str) -> Table:
        files.append(InputFile.read(key, name, folders))
        return read_table(files[-1])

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
    for name in data.fitted_series:
        own = [point for point in indices if point.series == name]
        note_outside(f"Index '{name}'", (point.year for point in own))
        if own[0].cv is None:
            notes.append(f"Index '{name}' has no CVs, so the model estimates all of its error.")

    catch = read_catch(table("data.catch", data.catch)) if data.catch else []
    note_outside("Catch", (point.year for point in catch))
    effort = read_effort(table("data.effort", data.effort)) if data.effort else {}
    note_outside("Effort", effort)
    published_file = config.published.trajectories if config.published else None
    return Dataset(
        indices=sorted((point for point in indices if point.year in years), key=lambda point: point.year),
        catch=sorted((point for point in catch if point.year in years), key=lambda point: point.year),
        effort={year: effort[year] for year in years if year in effort},
        published=read_published(table("published.trajectories", published_file)) if published_file else [],
        files=files,
        notes=notes,
    )


def year_ranges(years: Iterable[int]) -> str:
    """
    >>> year_ranges([1990, 1991, 1992, 1995])
    '1990–1992, 1995'
    """
    runs = groupby(enumerate(sorted(set(years))), key=lambda pair: pair[1] - pair[0])
    spans = [[year for _, year in run] for _, run in runs]
    return ", ".join(f"{span[0]}–{span[-1]}" if len(span) > 1 else str(span[0]) for span in spans)

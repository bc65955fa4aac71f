"""The report's tables, in order and numbered within their sections."""

from collections import Counter
from dataclasses import replace

from sedar.report.tables import (
    advice,
    catch_advice,
    checks,
    exhibits,
    pool,
    projections,
    removals,
    results,
    settings,
    setup,
)
from sedar.report.tables.table import Table
from sedar.results.result import Result

_BUILDERS = (
    advice.key_numbers,
    catch_advice.in_brief,
    setup.life_history,
    removals.by_fleet,
    setup.series,
    setup.priors,
    setup.fixed_values,
    checks.likelihood,
    checks.checklist,
    checks.modes,
    checks.self_test,
    advice.status,
    advice.status_by_stock,
    advice.benchmarks,
    checks.sensitivities,
    pool.of_sensitivities,
    catch_advice.definitions,
    projections.projections,
    catch_advice.in_full,
    results.key_parameters,
    results.mortality_and_numbers,
    results.biomass,
    results.retrospective,
    results.published,
    setup.inputs,
    settings.changed_settings,
    exhibits.exhibits,
)


def build_tables(result: Result) -> dict[str, Table]:
    """By key. A table for which the run has nothing is left out."""
    counts: Counter[str] = Counter()
    tables = {}
    for table in (table for build in _BUILDERS for table in build(result)):
        counts[table.section] += 1
        tables[table.key] = replace(table, number=f"{table.section}.{counts[table.section]}")
    return tables

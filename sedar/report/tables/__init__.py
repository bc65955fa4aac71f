"""The report's tables, in order and numbered within their sections."""

from collections import Counter
from dataclasses import replace

from sedar.report.members import built
from sedar.report.tables import (
    advice,
    alternatives,
    by_year,
    catch_advice,
    checks,
    ensemble,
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
    alternatives.alternatives,
    results.key_parameters,
    results.mortality_and_numbers,
    results.biomass,
    results.retrospective,
    results.published,
    setup.inputs,
    settings.changed_settings,
    by_year.removals_by_year,
    by_year.indices_by_year,
    by_year.numbers_at_age,
    by_year.f_at_age,
    exhibits.exhibits,
)
# An ensemble's report has these of the whole, then those of its lead, then those of each member.
_OF_ENSEMBLE = (
    ensemble.members,
    catch_advice.in_brief,
    checks.checklist,
    advice.status,
    catch_advice.definitions,
    projections.projections,
    catch_advice.in_full,
    alternatives.alternatives,
    results.key_parameters,
    results.mortality_and_numbers,
    results.biomass,
    setup.inputs,
    settings.changed_settings,
    by_year.removals_by_year,
    by_year.indices_by_year,
)
_OF_LEAD = (setup.life_history, removals.by_fleet, setup.series)
_OF_MEMBER = (
    setup.priors,
    setup.fixed_values,
    checks.likelihood,
    checks.checklist,
    advice.status,
    advice.benchmarks,
    checks.sensitivities,
    results.retrospective,
    settings.changed_settings,
    exhibits.exhibits,
)


def build_tables(result: Result) -> dict[str, Table]:
    """By key. A table for which the run has nothing is left out."""
    counts: Counter[str] = Counter()
    tables = {}
    for table in built(result, _BUILDERS, _OF_ENSEMBLE, _OF_LEAD, _OF_MEMBER):
        counts[table.section] += 1
        tables[table.key] = replace(table, number=f"{table.section}.{counts[table.section]}")
    return tables

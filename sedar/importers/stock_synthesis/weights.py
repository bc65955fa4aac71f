"""Puts the control file's weights into the errors and sample sizes of the data that they apply to."""

import math

from sedar.importers.conversion import Conversion
from sedar.importers.ledger import no_effect
from sedar.importers.stock_synthesis.control_file import ControlFile
from sedar.importers.stock_synthesis.data_file import EQUILIBRIUM, LANDING, Compositions, Record
from sedar.importers.stock_synthesis.refusals import Unsupported, refuse

_INDEX, _DISCARDS, _LENGTHS, _AGES, _CATCH, _EQUILIBRIUM_CATCH = 1, 2, 4, 5, 8, 9
_SIZE_FREQUENCIES, _LENGTHS_AT_AGE, _BALLPARK = 6, 7, 17
_ADJUSTED_AS = {_SIZE_FREQUENCIES: 7, _LENGTHS_AT_AGE: 6}  # their numbers among the variance adjustments
_OTHERS = {10: "recruitment deviations", 11: "priors"}
_EXACT = 0.01  # the error of a catch from which the program solves for F
_NO_WEIGHT = 10.0  # an error that leaves a value without effect


class Weights:
    """A lambda divides a variance, or multiplies a sample's size."""

    def __init__(self, control: ControlFile, result: Conversion, has_forecast: bool) -> None:
        self.control = control
        self.file = control.data
        self.result = result
        self.lambdas = self._final_lambdas(has_forecast)
        self.adjustments: dict[tuple[int, int], list[float]] = {}
        for row in control.adjustments:
            no_effect("a later row takes its place", self.adjustments.get((int(row[0]), int(row[1]))))
            self.adjustments[int(row[0]), int(row[1])] = row
        self.applied: list[list[float]] = []  # those rows of both lists that met some data
        self._penalties()
        self._apply()
        self._inexact()
        for row in (*self.lambdas.values(), *self.adjustments.values()):
            if not any(row is each for each in self.applied):
                no_effect("the converted model has nothing that it weighs", row)

    def _final_lambdas(self, has_forecast: bool) -> dict[tuple[int, int, int], list[float]]:
        """Each row holds from its phase on, and overwrites those above it."""
        control = self.control
        rows: dict[tuple[int, int, int], list[float]] = {}
        last = min(control.last_lambda_phase, control.final_phase(has_forecast))
        for row in control.lambdas:
            component, fleet, phase, _, method = row
            if phase > last:
                no_effect("the program never reaches its phase", row)
                continue
            is_general = component in (*_OTHERS, _BALLPARK)
            has_method = component == _SIZE_FREQUENCIES
            no_effect("this component is not by fleet", fleet if is_general else [])
            no_effect("only size frequencies have a method", [] if has_method else method)
            key = int(component), 0 if is_general else int(fleet), int(method) if has_method else 0
            no_effect("a later row takes its place", rows.get(key))
            rows[key] = row
        if all(row[3] == 1 or row[2] <= 1 for row in control.lambdas):
            no_effect("no weight changes with the phase", control.last_lambda_phase)
        for row in rows.values():
            no_effect("a lambda of 1 changes nothing", [row[:3], row[4]] if row[3] == 1 else [])
        return rows

    def _lambda(self, component: int, fleet: int = 0, method: int = 0) -> float:
        if (row := self.lambdas.get((component, fleet, method))) is None:
            return 1.0
        self.applied.append(row)
        return max(row[3], 0.0)

    def _adjustment(self, component: int, fleet: int, neutral: float) -> float:
        if (row := self.adjustments.get((_ADJUSTED_AS.get(component, component), fleet))) is None:
            return neutral
        self.applied.append(row)
        no_effect("it adjusts nothing", row[:2] if row[2] == neutral else [])
        return row[2]

    def _penalties(self) -> None:
        control = self.control
        for component, what in _OTHERS.items():
            if (value := self._lambda(component)) != 1:
                refuse(control.words.line_of(value), f"a lambda of {value:g} on its {what}")
        level, year = control.ballpark
        if year >= self.file.years[0] and self._lambda(_BALLPARK):
            self.result.lose(
                "model", f"The penalty toward a ballpark F of {level:g} in {year:g} is left out.", level, year
            )
        no_effect("the ballpark F is switched off", level, year)

    def _apply(self) -> None:
        file, control, assumed = self.file, self.control, self.result.assumed
        file.indices = list(map(self._index, file.indices))
        file.discards = list(map(self._discards, file.discards))
        file.catch = list(map(self._catch, file.catch))
        self._samples(_LENGTHS, file.lengths, 2)
        self._samples(_AGES, file.ages, 5)
        for sizes in file.sizes:
            self._samples(_SIZE_FREQUENCIES, sizes, 2)
        for row in file.lengths_at_age:
            weight = self._adjustment(_LENGTHS_AT_AGE, row.fleet, 1.0) * self._lambda(
                _LENGTHS_AT_AGE, row.fleet
            )
            first = len(row.values) - len(file.ages.bins) * max(file.sexes, 1)
            if weight != 1:
                row.values[first:] = [weight * fish for fish in row.values[first:]]
        for block in file.omitted:
            block.rows = [row for row in block.rows if self._counts(row, block.component, block.method)]
        solved = [file.fleet(number) for number in sorted(control.exact_catch)]
        exact = [fleet.name for fleet in solved if fleet.kind == LANDING]
        if exact:
            assumed.append(
                f"The catch of {', '.join(exact)}, from which the program solves for F, has a CV of "
                f"{_EXACT:g} at most."
            )
        if self.adjustments or any(row[3] != 1 for row in self.lambdas.values()):
            assumed.append(
                "Variance adjustments and lambdas are worked into the errors and sample sizes in the tables."
            )
        if control.biology.multipliers:
            assumed.append("Each catch is divided by its fleet's catch multiplier.")

    def _counts(self, row: Record, component: int, method: int) -> bool:
        if not (weight := self._lambda(component, row.fleet, method)):
            no_effect("its lambda is 0", row)
        return bool(weight)

    def _weighted(self, row: Record, component: int, added: float) -> Record:
        """With a weight of 0 the row is marked as not fitted."""
        if not (weight := self._lambda(component, row.fleet)):
            return row._replace(fleet=-abs(row.fleet))
        return row._replace(values=[row.values[0], (row.values[1] + added) / math.sqrt(weight)])

    def _index(self, row: Record) -> Record:
        settings = self.control.catchability.get(row.fleet)
        extra = settings and settings.extra_sd
        fixed = extra.value if extra and not extra.estimated else 0.0
        return self._weighted(row, _INDEX, self._adjustment(_INDEX, row.fleet, 0.0) + fixed)

    def _discards(self, row: Record) -> Record:
        added = self._adjustment(_DISCARDS, row.fleet, 0.0)
        is_cv = self.file.discard_kinds.get(row.fleet, (0, 0))[1] >= 0
        return self._weighted(row, _DISCARDS, added / row.values[0] if is_cv and row.values[0] else added)

    def _catch(self, row: Record) -> Record:
        control, fleet = self.control, self.file.fleet(row.fleet)
        amount, error = row.values
        if multiplier := control.biology.multipliers.get(row.fleet):
            if multiplier.estimated or multiplier.value <= 0:
                raise Unsupported(multiplier.line, "a catch multiplier that is estimated, or not above 0")
            amount /= multiplier.value
        if not amount or fleet.kind != LANDING:
            return row
        is_earlier = row.year == EQUILIBRIUM
        if row.fleet in control.exact_catch and not is_earlier:
            no_effect("the program solves for the F that takes this catch", error)
            return row._replace(values=[amount, min(error, _EXACT) if error > 0 else _EXACT])
        weight = self._lambda(_EQUILIBRIUM_CATCH if is_earlier else _CATCH, row.fleet)
        if not weight and not is_earlier:
            raise Unsupported(control.words.line_of(weight), f"a lambda of 0 on the catch of {fleet.name}")
        no_effect("its lambda is 0", [] if weight else error)
        return row._replace(values=[amount, (error or _EXACT) / math.sqrt(weight) if weight else _NO_WEIGHT])

    def _samples(self, component: int, samples: Compositions, position: int) -> None:
        raised = set()
        for row in (row for row in samples.rows if row.values[position] > 0):
            size = row.values[position] * self._adjustment(component, row.fleet, 1.0)
            least = samples.options[row.fleet].least_size if row.fleet in samples.options else 0.0
            if size < least:
                no_effect("the least sample size takes its place", row.values[position])
                raised.add(samples.options[row.fleet])
            row.values[position] = max(size, least) * self._lambda(component, row.fleet, samples.method)
        idle = [options.least_size for options in samples.options.values() if options not in raised]
        no_effect("no sample is so small", idle)

    def _inexact(self) -> None:
        """A lambda is a change of variance only where that variance is known."""
        control, file = self.control, self.file
        variances = [control.recruitment.specs[2]]
        for number, fleet in enumerate(file.fleets, 1):
            settings = control.catchability.get(number)
            extra = [settings.extra_sd] if settings and settings.extra_sd else []
            variances += extra
            estimated = {
                (_INDEX, "index"): any(spec.estimated for spec in extra),
                (_LENGTHS, "lengths"): file.lengths.is_dirichlet(number),
                (_AGES, "ages"): file.ages.is_dirichlet(number),
            }
            for (component, what), is_estimated in estimated.items():
                if is_estimated and (weight := self._lambda(component, number)) not in (0, 1):
                    self.result.lose(
                        "model",
                        f"The lambda of {weight:g} on the {what} of {fleet.name} scales only the stated "
                        "error, and the estimated error can undo it.",
                    )
        if not any(spec.estimated for spec in variances):
            no_effect("no variance is estimated", control.sd_offset)
        elif control.sd_offset != 1:
            self.result.lose(
                "model",
                "The likelihood has the logarithm of each estimated SD, which the control file left out.",
                control.sd_offset,
            )

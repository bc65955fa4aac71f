"""An AR(1) process over some of the model's years, with standardised innovations as its parameters."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sedar.biology.arrays import Array, jnp
from sedar.biology.deviations import autoregressive
from sedar.config.stock import AgedStock
from sedar.errors import SedarError
from sedar.models.protocol import Parameter, Process, Values
from sedar.runtime.tables import Tabled


@dataclass(frozen=True)
class Deviations:
    prefix: str
    active: range  # the years that have a deviation. Recruitment's may begin before the model's
    years: range
    bias_corrected: bool = False  # whether exp(deviation) has a mean, not a median, of 1
    ramp: Tabled | None = None  # the share of that correction in each active year; by default all
    summing_to_zero: range = range(0)  # active years

    @classmethod
    def of_recruitment(
        cls, span: tuple[int, int], years: range, bias_corrected: bool = False, initial: int = 0
    ) -> "Deviations":
        """The first year is an equilibrium, from which only its youngest `initial` ages deviate."""
        if initial and span[0] > years[1]:
            raise SedarError(
                f"model.initial_deviations needs model.recruitment_years to begin by {years[1]}. Change one."
            )
        first = years[1] - initial if initial else max(span[0], years[1])
        return cls("recruitment", range(first, min(span[1], years[-1]) + 1), years, bias_corrected)

    def parameters(self, label: str, role: str | None = None) -> list[Parameter]:
        role = role or self.prefix
        innovations = Parameter(
            f"{self.prefix}_innovations", f"{label} deviations", lower=-math.inf, years=self.active
        )
        return [
            Parameter(f"{self.prefix}_sd", f"{label}: SD of innovations", role=f"{role}_sd", closed=True),
            Parameter(
                f"{self.prefix}_rho", f"{label}: autocorrelation", lower=-1, upper=1, role=f"{role}_rho"
            ),
            *([innovations] if self.active else []),
        ]

    def __call__(self, values: Values) -> Array:
        """[year], 0 outside the active years."""
        return self._in(self.years, self._corrected(values))

    def initial(self, values: Values, ages: int) -> Array:
        """[age]: the deviation with which each cohort of the first year recruited. The first age has 0."""
        earlier = self._in(range(self.years[0] - ages + 1, self.years[0]), self._corrected(values))
        return jnp.append(0.0, earlier[::-1])

    def process(self, values: Values) -> Process:
        rho = values[f"{self.prefix}_rho"]
        sd = values[f"{self.prefix}_sd"]
        last = self._in(self.years, self._states(values))[-1]
        return Process(last, rho, sd, self.bias_corrected)

    def moved(self, values: Values, change: Array) -> dict[str, Array]:
        """The innovations under which the deviations are greater by `change` [year]."""
        first = self.active[0] - self.years[0]
        name = f"{self.prefix}_innovations"
        change = change[first : first + len(self.active)]
        step = change - values[f"{self.prefix}_rho"] * jnp.append(0.0, change[:-1])
        return {name: values[name] + step / jnp.maximum(values[f"{self.prefix}_sd"], 1e-9)}

    def _innovations(self, values: Values) -> Array:
        """[active year], on the scale of the deviations."""
        if not self.active:
            return jnp.zeros(0)
        return values[f"{self.prefix}_sd"] * values[f"{self.prefix}_innovations"]

    def _states(self, values: Values) -> Array:
        """[active year]: deviation[t] = rho × deviation[t - 1] + SD × innovation[t]."""
        if not self.active:
            return jnp.zeros(0)
        states = autoregressive(self._innovations(values), values[f"{self.prefix}_rho"])
        summed = np.isin(self.active, self.summing_to_zero)
        if not summed.any():
            return states
        return states - summed * states[summed].mean()

    def _corrected(self, values: Values) -> Array:
        process = self.process(values)
        return self._states(values) - process.bias(process.sd) * (self.ramp(values) if self.ramp else 1.0)

    def _in(self, years: range, of_active: Array) -> Array:
        """From [active year] to these years, with 0 in those that are not active."""
        first = max(years.start, self.active.start)
        stop = min(years.stop, self.active.stop)
        if first >= stop:
            return jnp.zeros(len(years))
        within = of_active[first - self.active.start : stop - self.active.start]
        return jnp.pad(within, (first - years.start, years.stop - stop))


def initial_ages(count: int, stock: AgedStock) -> int:
    if count > len(stock.ages):
        raise SedarError(
            f"model.initial_deviations is {count}, and there are {len(stock.ages)} ages. Lower it."
        )
    return count


def stacked(processes: Sequence[Deviations], values: Values) -> Array:
    """[year, process], with no correction for bias. One loop for all is quicker than a loop for each."""
    years = processes[0].years
    innovations = [process._in(years, process._innovations(values)) for process in processes]
    rho = jnp.array([values[f"{process.prefix}_rho"] if process.active else 0.0 for process in processes])
    active = np.array([np.isin(years, process.active) for process in processes]).T
    return autoregressive(jnp.stack(innovations, axis=1), rho) * active


def deviation_names(prefix: str) -> set[str]:
    return {f"{prefix}_sd", f"{prefix}_rho", f"{prefix}_innovations"}

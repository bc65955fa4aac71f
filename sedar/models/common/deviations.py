"""An AR(1) process over some of the model's years, with standardised innovations as its parameters."""

from dataclasses import dataclass

import jax.numpy as jnp
from jax import Array

from sedar.biology.deviations import autoregressive
from sedar.models.protocol import Parameter, Process, Values


@dataclass(frozen=True)
class Deviations:
    prefix: str
    active: range  # the years that have a deviation
    years: range

    def parameters(self, label: str, role: str | None = None) -> list[Parameter]:
        role = role or self.prefix
        innovations = Parameter(f"{self.prefix}_innovations", f"{label} deviations", years=self.active)
        return [
            Parameter(f"{self.prefix}_sd", f"{label}: SD of innovations", role=f"{role}_sd", closed=True),
            Parameter(
                f"{self.prefix}_rho", f"{label}: autocorrelation", lower=-1, upper=1, role=f"{role}_rho"
            ),
            *([innovations] if self.active else []),
        ]

    def __call__(self, values: Values) -> Array:
        """[year], 0 outside the active years."""
        if not self.active:
            return jnp.zeros(len(self.years))
        innovations = values[f"{self.prefix}_sd"] * values[f"{self.prefix}_innovations"]
        states = autoregressive(innovations, values[f"{self.prefix}_rho"])
        return jnp.pad(states, (self.active[0] - self.years[0], self.years[-1] - self.active[-1]))

    def process(self, values: Values) -> Process:
        return Process(self(values)[-1], values[f"{self.prefix}_rho"], values[f"{self.prefix}_sd"])


def deviation_names(prefix: str) -> set[str]:
    return {f"{prefix}_sd", f"{prefix}_rho", f"{prefix}_innovations"}

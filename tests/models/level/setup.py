"""The smallest model: a stock that is always at the share 1 - F of its unfished size, which an index sees."""

from dataclasses import dataclass

import jax.numpy as jnp

from sedar.models import protocol
from sedar.models.common.surveys import compare, observations_of
from sedar.models.protocol import ABSENT


class Outlook(protocol.Outlook):
    state, process = 0.0, protocol.Process(0.0, 0.0, 0.0, bias_corrected=False)

    def equilibrium(self, f, spawn_once=False):
        share = jnp.maximum(1 - f, 0.0)
        return protocol.Equilibrium(ABSENT, ABSENT, ABSENT, ssb=share, harvest=f * share)

    def step(self, state, f, deviation):
        return state, protocol.Year(*self.equilibrium(f)[2:])


@dataclass(frozen=True)
class Level(protocol.Model):
    series: tuple[str, ...]
    benchmarks = ("yield",)

    def predict(self, values, data):
        expected = jnp.full(data.observations.value.shape, 1 - values["f"])
        return compare(data.observations, expected, [True], jnp.zeros(1), [False])

    def log_likelihood(self, values, data):
        return self.by_series(self.predict(values, data)) | data.pull.term(values["f"])

    def describe(self, values, data):
        f = jnp.full(data.observations.value.shape[1], values["f"])
        return protocol.Description(protocol.Trajectory(f, 1 - f, harvest=f * (1 - f)), {}, Outlook())


def set_up(config, dataset):
    series = tuple(config.data.fitted_series)
    return protocol.Setup(
        model=Level(series),
        data=protocol.Data(observations_of(series, dataset.indices, config.stock.years), drivers=None),
        parameters=[protocol.Parameter("f", "Fishing mortality", upper=1)],
        units=dict.fromkeys(("ssb", "ssb_current", "ssb_ref", "msst", "harvest"), "relative to unfished"),
        labels={name: name for name in series},
        reads={"indices"},
    )

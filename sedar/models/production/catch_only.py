"""Catch alone: each draw's carrying capacity is the one that leaves its assumed depletion.

This is the idea of DB-SRA (Dick and MacCall 2011), on the state-space form's curve and with no process error.
"""

from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

from sedar.biology.arrays import Array, jax, jnp
from sedar.models.common.catches import CATCH
from sedar.models.common.surveys import compare
from sedar.models.production.pulse import ProductionCurve, PulseOutlook, log_mean_survival
from sedar.models.protocol import Data, Description, Model, Prediction, Process, Trajectory, Values

HIGH_F = "(high F)"  # a likelihood term
_MOST_CAUGHT = 0.99  # of the stock, in a year
_LOG_RANGE = 14.0  # of the capacity over the largest catch
_HALVINGS = 26


class Drivers(NamedTuple):
    catch: Any  # [year]
    position: Any  # of the year whose depletion is assumed


class Course(NamedTuple):
    """Each [year]. Biomasses are logarithms of shares of the capacity."""

    mean: Array
    after: Array  # after the catch
    f: Array


def course(curve: ProductionCurve, first: Array, catch: Array) -> Course:
    """`catch` is in shares of the capacity, and is taken at mid-year."""

    def year(before: Array, taken: Array) -> tuple[Array, Course]:
        # catch = biomass before × (1 - exp(-F))
        f = -jnp.log1p(-jnp.minimum(taken * jnp.exp(-before), _MOST_CAUGHT))
        return curve.grown(before - f), Course(before + log_mean_survival(f), before - f, f)

    return jax.lax.scan(year, curve.grown(jnp.log(first), 0.5), catch)[1]


@dataclass(frozen=True)
class CatchOnly(Model):
    shape: float | None  # None: a parameter
    series: tuple[str, ...] = (CATCH,)
    benchmarks: ClassVar[tuple[str, ...]] = ("yield",)

    def run(self, values: Values, drivers: Drivers) -> tuple[ProductionCurve, Array, Course]:
        """Finds the capacity by bisection, and gives it between the curve and the stock's history."""
        shape = jnp.asarray(self.shape or values["shape"])
        catch = drivers.catch
        curve = ProductionCurve(shape * values["f_msy"], shape)
        first = values["initial_depletion"]

        def excess(log_capacity: Array) -> Array:
            history = course(curve, first, catch * jnp.exp(-log_capacity))
            return history.mean[drivers.position] - jnp.log(values["depletion"])

        def halve(low: Array, width: Array) -> tuple[Array, None]:
            return jnp.where(excess(low + width) < 0, low + width, low), None

        widths = _LOG_RANGE / 2.0 ** jnp.arange(1, _HALVINGS + 1)
        near = jax.lax.stop_gradient(jax.lax.scan(halve, jnp.log(catch.max()) - 1, widths)[0])
        # One step of Newton's method carries the gradient. It is bounded for draws that have no root.
        gap, slope = jax.jvp(excess, (near,), (jnp.ones(()),))
        capacity = jnp.exp(near - jnp.clip(gap / jnp.maximum(slope, 1e-12), -1e-3, 1e-3))
        return curve, capacity, course(curve, first, catch / capacity)

    def predict(self, values: Values, data: Data[Drivers]) -> Prediction:
        return self._predict(data, *self.run(values, data.drivers)[1:])

    def _predict(self, data: Data[Drivers], capacity: Array, history: Course) -> Prediction:
        harvest = history.f * capacity * jnp.exp(history.mean) + 1e-100
        return compare(data.observations, harvest[None], [True], jnp.zeros(1), [False])

    def log_likelihood(self, values: Values, data: Data[Drivers]) -> dict[str, Array]:
        """Nothing is fitted. This only rules out stocks that cannot supply the catch, or reach that size."""
        _, capacity, history = self.run(values, data.drivers)
        missed = (history.mean[data.drivers.position] - jnp.log(values["depletion"])) / 0.01
        high_f = -((history.f / 2) ** 4).sum() - missed**2 / 2
        return self.by_series(self._predict(data, capacity, history)) | {HIGH_F: high_f}

    def simulate(self, values: Values, data: Data[Drivers], key: Array) -> Data[Drivers]:
        """The catch is exact and nothing else is observed, so there is nothing to draw."""
        return data

    def describe(self, values: Values, data: Data[Drivers]) -> Description:
        curve, capacity, history = self.run(values, data.drivers)
        biomass = capacity * jnp.exp(history.mean)
        f_msy = values["f_msy"]
        catch, position = data.drivers
        yielded = f_msy * curve.equilibrium(f_msy)
        # MacCall (2009): the fall in biomass was a windfall, worth this many years of a sustainable catch.
        windfall = jnp.maximum(values["initial_depletion"] - values["depletion"], 0.0) / yielded
        return Description(
            Trajectory(history.f, biomass, harvest=history.f * biomass),
            {
                "r": curve.r,
                "f_msy": f_msy,
                "msy": capacity * yielded,
                "b0": capacity,
                "depletion": jnp.exp(history.mean[-1]),
                "dcac": jnp.sum(catch, where=jnp.arange(len(catch)) <= position) / (position + 1 + windfall),
            },
            PulseOutlook(curve, capacity, history.after[-1], Process.none()),
        )

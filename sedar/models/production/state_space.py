"""The state-space form: each year's biomass is a parameter, and the dynamics say how likely that path is."""

from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np
from scipy import fft

from sedar.biology.arrays import Array, jax, jnp, stats
from sedar.models.common.creep import log_creep
from sedar.models.common.f_walk import F_WALK, USUAL_F, log_density_of_f, log_density_of_usual_f
from sedar.models.production.index_errors import draw_errors, fit_indices
from sedar.models.production.model import Index
from sedar.models.production.pulse import ProductionCurve, PulseOutlook, log_mean_survival
from sedar.models.protocol import (
    OF_RECRUITMENT,
    Data,
    Description,
    Model,
    Prediction,
    Process,
    Question,
    Trajectory,
    Values,
)

PROCESS = "(process)"  # a likelihood term, as is the next
BELIEF = "(depletion)"
_BELIEF_SD = 0.05  # of log biomass about a stated depletion
_USUAL_PROCESS_SD = 0.1
_USUAL_INDEX_SD = 0.25


class Catches(NamedTuple):
    catch: Any  # [year]
    log_sd: Any  # [year]
    believed: Any = None  # the position of the year whose depletion has a prior


class Waves(NamedTuple):
    """A change of variables for the sampler: `biomass_path` is split into cosines, and each is rescaled.

    The indices fix the slow waves of a stock's history, but the size of the quick ones follows the process
    SD, which is hard to sample. Rescaling leaves the posterior as it is, and keeps the mode from an SD of 0.
    """

    heights: Any  # [wave, year]
    steepness: Any  # [wave]

    @classmethod
    def of(cls, years: int) -> "Waves":
        heights = fft.dct(np.eye(years), axis=0, norm="ortho")
        steepness = (2 * np.sin(np.pi * np.arange(years) / (2 * years))) ** 2
        return cls(heights, steepness)

    def stretch(self, sd: Array) -> Array:
        """[wave]: each wave's SD under this process SD, over its SD under the usual one."""
        usual_precision = self.steepness / _USUAL_PROCESS_SD**2 + _USUAL_INDEX_SD**-2
        return jnp.sqrt(usual_precision / (self.steepness / sd**2 + _USUAL_INDEX_SD**-2))


class BiomassPath(NamedTuple):
    """Biomasses are logarithms of shares of the capacity. Arrays are [year]."""

    curve: ProductionCurve
    f_msy: Array
    msy: Array
    capacity: Array
    mean: Array
    after: Array  # after the catch
    f: Array
    errors: Array  # of the process
    stretch: Array  # [wave]


@dataclass(frozen=True)
class StateSpace(Model):
    series: tuple[str, ...]
    indices: tuple[Index, ...]
    extra_sds: tuple[str, ...]  # the name of each index's parameter
    in_numbers: tuple[bool, ...]  # for each index
    shape: float | None  # None: a parameter
    benchmarks: ClassVar[tuple[str, ...]] = ("yield",)

    @property
    def answers(self) -> frozenset[Question]:
        return OF_RECRUITMENT

    def path(self, values: Values, catches: Catches) -> BiomassPath:
        shape = jnp.asarray(self.shape or values["shape"])
        # F at MSY = r / shape;  biomass at MSY = MSY / F at MSY = share × capacity
        f_msy = values["r"] / shape if "r" in values else values["f_msy"]
        curve = ProductionCurve(shape * f_msy, shape)
        share = curve.equilibrium(f_msy)
        b_msy = (
            share * values["carrying_capacity"] if "carrying_capacity" in values else values["msy"] / f_msy
        )
        catch = catches.catch * jnp.exp(catches.log_sd * values["catch_errors"])
        waves = Waves.of(len(catch))
        stretch = waves.stretch(values["process_sd"])
        relative = (stretch * (waves.heights @ jnp.log(values["biomass_path"]))) @ waves.heights
        # F = catch / mean biomass, where `relative` is log(mean biomass / biomass at MSY)
        f = catch / b_msy * jnp.exp(-relative)
        mean = relative + jnp.log(share)
        before = mean - log_mean_survival(f)
        # The catch is taken at mid-year, so half a year's growth comes before the first.
        first = curve.grown(jnp.log(values["initial_depletion"]), 0.5)
        expected = jnp.append(first[None], curve.grown((before - f)[:-1]))
        return BiomassPath(
            curve, f_msy, f_msy * b_msy, b_msy / share, mean, before - f, f, before - expected, stretch
        )

    def predict(self, values: Values, data: Data[Catches]) -> Prediction:
        return self._predict(values, data, self.path(values, data.drivers))[0]

    def _predict(self, values: Values, data: Data[Catches], path: BiomassPath) -> tuple[Prediction, Array]:
        """Also gives what each series gains by the integral over its catchability."""
        value, cv, used = data.observations
        half_growth = path.curve.rate(path.mean) / 2
        at = {"start": path.after + path.f - half_growth, "mean": path.mean, "end": path.after + half_growth}
        # log index = log q + power × log biomass + creep + error
        log_unit = {"absolute": jnp.log(path.capacity)}
        seen = jnp.stack([at[index.timing] + log_unit.get(index.scale, 0.0) for index in self.indices])
        if any(self.in_numbers):
            seen = seen * jnp.where(np.array(self.in_numbers), values["numbers_power"], 1.0)[:, None]
        seen += jnp.stack([log_creep(name, values, len(path.f)) for name in self.series])
        extra_sd = jnp.stack([values[name] for name in self.extra_sds])
        variance = jnp.log1p(cv**2)
        free = np.array([index.scale == "free" for index in self.indices])
        log_ratio = jnp.log(value) - seen
        fit = fit_indices(log_ratio, variance, used, extra_sd, values["extra_rho"], free)
        sd = jnp.sqrt(variance + extra_sd[:, None] ** 2)
        residual = jnp.where(used, (log_ratio - fit.log_catchability[:, None]) / sd, 0.0)
        expected = jnp.exp(seen + fit.log_catchability[:, None])
        return Prediction(expected, sd, residual, fit.log_density - used * jnp.log(value)), fit.log_width

    def log_likelihood(self, values: Values, data: Data[Catches]) -> dict[str, Array]:
        path = self.path(values, data.drivers)
        sd = values["process_sd"]
        rho = values["process_rho"]
        prediction, log_width = self._predict(values, data, path)
        terms = dict(zip(self.series, prediction.log_density.sum(axis=1) + log_width, strict=True))
        # process error[t] = rho × process error[t - 1] + innovation[t], with a stationary SD of `sd`
        innovations = path.errors[1:] - rho * path.errors[:-1]
        terms[PROCESS] = (
            stats.norm.logpdf(path.errors[0], scale=sd)
            + stats.norm.logpdf(innovations, scale=sd * jnp.sqrt(1 - rho**2)).sum()
            + jnp.log(path.stretch).sum()
        )
        # From the biomass before the catch and F to the mean biomass and the catch, the Jacobian is 1.
        terms[F_WALK] = log_density_of_f(path.f, values["f_sd"])
        if "usual_f_sd" in values:
            terms[USUAL_F] = log_density_of_usual_f(path.f / path.f_msy, data.drivers.catch, values)
        if (believed := data.drivers.believed) is not None:
            terms[BELIEF] = stats.norm.logpdf(path.mean[believed], jnp.log(values["depletion"]), _BELIEF_SD)
        return terms | data.pull.term(jnp.exp(path.mean[-1]))

    def simulate(self, values: Values, data: Data[Catches], key: Array) -> Data[Catches]:
        """The recorded catch is redrawn too, about the catch that these values say was really taken."""
        index_key, catch_key = jax.random.split(key)
        value, cv, used = data.observations
        extra_sd = jnp.stack([values[name] for name in self.extra_sds])
        errors = draw_errors(jnp.log1p(cv**2), extra_sd, values["extra_rho"], index_key)
        indices = jnp.where(used, self.predict(values, data).expected * jnp.exp(errors), value)
        catches = data.drivers
        catch_errors = values["catch_errors"] - jax.random.normal(catch_key, catches.catch.shape)
        return data._replace(
            observations=data.observations._replace(value=indices),
            drivers=catches._replace(catch=catches.catch * jnp.exp(catches.log_sd * catch_errors)),
        )

    def describe(self, values: Values, data: Data[Catches]) -> Description:
        path = self.path(values, data.drivers)
        rho = values["process_rho"]
        biomass = path.capacity * jnp.exp(path.mean)
        process = Process(path.errors[-1], rho, values["process_sd"] * jnp.sqrt(1 - rho**2), False, False)
        return Description(
            Trajectory(path.f, biomass, harvest=path.f * biomass),
            {
                "r": path.curve.r,
                "f_msy": path.f_msy,
                "msy": path.msy,
                "b0": path.capacity,
                "depletion": jnp.exp(path.mean[-1]),
            },
            PulseOutlook(path.curve, path.capacity, path.after[-1], process),
            process_errors=path.errors,
        )

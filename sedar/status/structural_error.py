"""The error that a model has on real stocks beyond its own posterior (50 CFR 600.310(f)(2)(ii)).

Each draw is measured against limits that are off by a lognormal factor with a median of 1:

    MFMT' = MFMT × exp(f error),    MSST' = MSST × exp(biomass error), and likewise the reference SSB

So the status ratios, the OFL and the risks in projections all widen, and keep their centres.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy import special

from sedar.config.management import StructuralError
from sedar.config.stock import Stock
from sedar.config.track_record import Record, measured_error, record_of
from sedar.inference.problem import Problem
from sedar.standards.status import VERDICT_OF_RATIO

# A model that puts biomass too high tends to put F too low. This is how its misses go on real stocks.
CORRELATION = -0.8


def level_of(problem: Problem) -> str:
    """Which of the track record's levels of data it fits. Empty if it has less than either."""
    fitted = {
        key
        for key in ("indices", "compositions")
        if key in problem.setup.reads and getattr(problem.dataset, key)
    }
    if not (problem.setup.has_scale and "indices" in fitted):
        return ""
    return "samples" if "compositions" in fitted else "indices"


def track_record(problem: Problem) -> Record | None:
    return record_of(problem.config.model.name, level_of(problem))


def structural_error(problem: Problem) -> StructuralError | None:
    stated = problem.config.stock.management.structural_error
    return measured_error(track_record(problem)) if stated is True else stated or None


def as_applied(problem: Problem) -> Stock:
    """With the numbers of a measured structural error, so that a later track record changes no stored run."""
    stock = problem.config.stock
    if stock.management.structural_error is not True:
        return stock
    rules = stock.management.model_copy(update={"structural_error": structural_error(problem)})
    return stock.model_copy(update={"management": rules})


class LimitErrors(NamedTuple):
    """The factors on the limits, each [draw]."""

    mfmt: np.ndarray
    ssb_ref: np.ndarray

    @classmethod
    def of(cls, error: StructuralError | None, draws: int, seed: int) -> "LimitErrors":
        """Evenly spread normal scores, in a random order, add next to no noise of their own."""
        if error is None:
            return cls(np.ones(draws), np.ones(draws))
        random = np.random.default_rng([seed, 9])
        scores = special.ndtri((np.arange(draws) + 0.5) / draws)
        of_f = random.permutation(scores)
        of_biomass = CORRELATION * of_f + np.sqrt(1 - CORRELATION**2) * random.permutation(scores)
        return cls(np.exp(error.f * of_f), np.exp(error.biomass * of_biomass))

    def on_ratios(self, named: Mapping[str, np.ndarray]) -> dict[str, np.ndarray]:
        """Of arrays [draw, ...], the status ratios are divided by the factors, and the rest kept."""
        factors = {"f_ratio": self.mfmt, "ssb_ratio": self.ssb_ref, "msst_ratio": self.ssb_ref}
        return {name: (own.T / factors[name]).T if name in factors else own for name, own in named.items()}


def limit_errors(problem: Problem, thetas: np.ndarray) -> LimitErrors | None:
    """For values [draw, free]. None if the rules ask for none, or if the fit has no spread of its own."""
    error = structural_error(problem)
    if error is None or not np.ptp(thetas, axis=0).any():
        return None
    return LimitErrors.of(error, len(thetas), problem.config.seed)


def own_ratios(estimates: Mapping[str, np.ndarray]) -> dict[str, np.ndarray]:
    """The status ratios, under the names that they keep beside those with the error."""
    return {f"own_{name}": estimates[name] for name in VERDICT_OF_RATIO}

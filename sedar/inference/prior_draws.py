"""What the priors and the catch alone make of a stock, mostly by importance sampling from the priors."""

from typing import NamedTuple

import numpy as np

from sedar.biology.arrays import Array, jax, jnp
from sedar.config.schema import Inference
from sedar.inference import nuts
from sedar.inference.coordinates import by_name
from sedar.inference.density import Arguments, Structure
from sedar.inference.families import FAMILIES
from sedar.inference.posterior import Objective, Posterior
from sedar.inference.problem import Problem
from sedar.models.protocol import Model
from sedar.runtime.compiled import batches, compiled, pruned

_BATCH = 10
_SHORT_CHAINS = Inference(method="nuts", chains=2, warmup=250, draws=500, max_draws=500)


class PriorDraws(NamedTuple):
    theta: np.ndarray  # [draw, free]
    log_proposal: np.ndarray  # [draw], on the scale of the objective
    log_weights: np.ndarray  # [draw], for the priors and the catch

    def weighted_by(self, posterior: Posterior) -> np.ndarray:
        """The log weights that would make them draws of this posterior."""
        log_weights, possible = np.full(len(self.theta), -np.inf), np.isfinite(self.log_weights)
        if possible.any():
            log_weights[possible] = -Objective(posterior)(self.theta[possible])[:, 0]
        return log_weights - np.where(possible, self.log_proposal, 0.0)


def prior_draws(problem: Problem, count: int, random: np.random.Generator) -> PriorDraws:
    posterior, setup = problem.posterior, problem.setup
    scores = np.zeros((count, len(posterior.names)))
    scores[:, by_name(posterior)] = random.standard_normal(scores.shape)
    free = [prior for prior in problem.priors if prior.free]
    ends = np.cumsum([prior.size for prior in free])[:-1]
    theta = np.hstack([p.at_score(own) for p, own in zip(free, np.split(scores, ends, axis=1), strict=True)])
    theta, log_proposal = taking_the_catch(posterior, theta)
    with np.errstate(all="ignore"):
        for prior, own in zip(free, np.split(theta, ends, axis=1), strict=True):
            if FAMILIES[prior.family].logit:  # It is flat on that scale.
                continue
            on_log_scale = np.log(own) if FAMILIES[prior.family].logarithmic else 0.0
            log_proposal += (prior.untruncated.logpdf(own) + on_log_scale).sum(axis=1)
    draws = PriorDraws(theta, log_proposal, np.where(np.isfinite(log_proposal), 0.0, -np.inf))
    if not setup.series.catch:
        return draws
    catch_alone = posterior.with_data(setup.data.masked(setup.rows(setup.series.catch)))
    return draws._replace(log_weights=draws.weighted_by(catch_alone))


def sampled_prior_draws(problem: Problem) -> PriorDraws:
    """By short chains, for a model whose states no draw of the priors could make fit the dynamics."""
    setup = problem.setup
    catch_alone = problem.posterior.with_data(setup.data.masked(setup.rows(setup.series.catch)))
    start = np.array([prior.centre for prior in catch_alone.priors])
    steps = next(nuts.sample(catch_alone, start, _SHORT_CHAINS, problem.config.seed)).steps
    theta = np.concatenate(steps.theta)
    return PriorDraws(theta, -Objective(catch_alone)(theta)[:, 0], np.zeros(len(theta)))


def taking_the_catch(posterior: Posterior, theta: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """`Model.given_catch` for values [draw, free], kept within their bounds."""
    if type(posterior.structure.model).given_catch is Model.given_catch:
        return theta, np.zeros(len(theta))
    padded = posterior.padded
    found = [
        jax.device_get(_given_catch(padded.structure, padded.widened(theta[own]), padded.arguments))
        for own in batches(len(theta), _BATCH)
    ]
    moved, followed = (np.concatenate(arrays)[: len(theta)] for arrays in zip(*found, strict=True))
    return np.clip(moved[:, padded.own], posterior.arguments.lower, posterior.arguments.upper), followed


@compiled(static=1)
def _given_catch(structure: Structure, thetas: Array, arguments: Arguments) -> tuple[Array, Array]:
    def one(theta: Array) -> tuple[Array, Array]:
        values, followed = structure.model.given_catch(structure.values(theta, arguments), arguments.data)
        return jnp.concatenate([jnp.ravel(values[name]) for name, _ in structure.free]), followed

    return jax.lax.map(pruned(one), thetas)

"""Sampling-importance-resampling, for posteriors with cliffs that stop a sampler which follows gradients.

Proposals are made on the scale on which every prior is standard normal. Pilot rounds shift their mean toward
the posterior; the spread stays that of the priors, to cover the tails, and the weights allow for the shift.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import special

from sedar.biology.arrays import Array, jax
from sedar.errors import SedarError
from sedar.inference.density import Arguments, Structure
from sedar.inference.posterior import Posterior
from sedar.runtime.compiled import compiled, pruned
from sedar.runtime.progress import Tick, no_tick
from sedar.runtime.threads import on_all_cores

_VECTOR = 8  # proposals that the model takes at once; more would outgrow the processor's cache
_BATCH = 5000
_ROUND = 10  # batches
_PILOT_ROUNDS = 4
_DRAWS = 4000


class Resample(NamedTuple):
    theta: np.ndarray  # [draw, free]
    effective_size: float  # Kish's, of the weighted proposals
    proposals: int  # without the pilot rounds'


@compiled(static=1)
def _log_likelihoods(structure: Structure, thetas: Array, arguments: Arguments) -> Array:
    return jax.lax.map(
        pruned(lambda theta: sum(structure.log_likelihood(theta, arguments).values())),
        thetas,
        batch_size=_VECTOR,
    )


def resample(posterior: Posterior, wanted: int, most: int, seed: int, tick: Tick = no_tick) -> Resample:
    """Proposes until the effective size is `wanted`, or `most` proposals have been made."""
    random, proposer = np.random.default_rng([seed, 4]), _Proposer(posterior, seed, tick)
    for _ in range(_PILOT_ROUNDS):
        count = min(_ROUND * _BATCH, most)
        scores, _, log_weights = map(np.concatenate, zip(*proposer.batches(count), strict=True))
        if np.isfinite(log_weights).any():
            proposer.shift = _tempered(log_weights, least_size=3 * len(proposer.shift)) @ scores

    # Each draw is an independent pick from all proposals so far, which need not be kept.
    theta = np.zeros((_DRAWS, len(proposer.shift)))
    log_sum, log_sum_of_squares, made, size = -np.inf, -np.inf, 0, 0.0
    while size < wanted and made < most:
        for _, proposed, log_weights in proposer.batches(min(_ROUND * _BATCH, most - made)):
            made += len(proposed)
            if np.isfinite(own := special.logsumexp(log_weights)):
                log_sum = np.logaddexp(log_sum, own)
                log_sum_of_squares = np.logaddexp(log_sum_of_squares, special.logsumexp(2 * log_weights))
                size = float(np.exp(2 * log_sum - log_sum_of_squares))
                replaced = random.random(len(theta)) < np.exp(own - log_sum)
                theta[replaced] = random.choice(proposed, replaced.sum(), p=special.softmax(log_weights))
    if not size:
        raise SedarError(
            "No proposal from the priors was possible. Raise inference.max_proposals, or use inference=nuts."
        )
    return Resample(theta, size, made)


def _tempered(log_weights: np.ndarray, least_size: int) -> np.ndarray:
    """Weights that sum to 1, flattened until they rest on enough proposals to give a steady mean."""
    for power in 0.8 ** np.arange(150):
        weights = special.softmax(power * log_weights)
        if 1 / (weights @ weights) >= least_size:
            break
    return weights


class _Proposer:
    def __init__(self, posterior: Posterior, seed: int, tick: Tick) -> None:
        self.posterior, self.padded, self.tick = posterior, posterior.padded, tick
        self.seeds = np.random.SeedSequence([seed, 5])
        self.shift = np.zeros(len(posterior.priors))

    def batches(self, count: int) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
        """Normal scores, parameter values and log weights. They do not depend on the number of cores."""
        sizes = np.diff([*range(0, count, _BATCH), count])
        self.tick(0, len(sizes))
        for size, batch in zip(sizes, on_all_cores(self._batch, self.seeds.spawn(len(sizes))), strict=True):
            self.tick(1, 0)
            yield batch[0][:size], batch[1][:size], batch[2][:size]

    def _batch(self, seed: np.random.SeedSequence) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        structure, arguments = self.posterior.structure, self.posterior.arguments
        scores = self.shift + np.random.default_rng(seed).standard_normal((_BATCH, len(self.shift)))
        theta = np.column_stack(
            [prior.at_score(column) for prior, column in zip(self.posterior.priors, scores.T, strict=True)]
        )
        padded = self.padded
        log_likelihoods = _log_likelihoods(padded.structure, padded.widened(theta), padded.arguments)
        log_weights = np.asarray(log_likelihoods) - np.einsum("pf,f->p", scores, self.shift)
        if arguments.correlations.any():
            log_weights += np.asarray(
                jax.vmap(structure.log_dependence, (0, None))(jax.numpy.asarray(theta), arguments)
            )
        return scores, theta, np.where(np.isfinite(log_weights), log_weights, -np.inf)

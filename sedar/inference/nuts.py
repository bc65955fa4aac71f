"""The No-U-Turn Sampler on a whitened posterior.

The first whitening is by the Hessian at the mode of the sampled density, and later ones by the warm-up.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from scipy import linalg, optimize

from sedar.compiled import compiled, pruned
from sedar.config.schema import Inference
from sedar.inference.coordinates import Coordinates
from sedar.inference.density import Arguments, Structure, constrain
from sedar.inference.descent import hessian
from sedar.inference.families import probability
from sedar.inference.posterior import Padded, Posterior
from sedar.inference.whitening import Bend, Whitening
from sedar.progress import Tick, no_tick
from sedar.threads import in_turns

MAX_DIVERGENT_SHARE = 0.01
_BLOCK = 50  # steps in one compiled call; Ctrl-C and the progress bar act between calls
_CAUTIOUS_ACCEPTANCE = (0.95, 0.99)
# Of the tuned step, for each draw of a block. A chain can stick where the posterior is too narrow for that
# step, and an occasional short one lets it out.
_STEP_SHARES = np.where(np.arange(_BLOCK) % 10 == 9, 0.4, 1.0)


class Steps(NamedTuple):
    """Each [..., draw], and the first two [..., draw, free]."""

    unconstrained: Any
    theta: Any
    log_density: Any
    diverging: Any
    leapfrogs: Any
    energy: Any  # the Hamiltonian


class Chain(NamedTuple):
    white: Any  # [free], the position
    log_density: Any
    gradient: Any
    tuning: Any  # TFP's dual-averaging state: step size, error sum, log average, log target, step


@dataclass(frozen=True)
class Sample:
    steps: Steps  # [chain, draw, ...]
    warmup: int
    target_acceptance: float


def sample(
    posterior: Posterior, mode: np.ndarray, settings: Inference, seed: int, tick: Tick = no_tick
) -> Iterator[Sample]:
    """Yields ever longer samples, up to `max_draws`. The caller stops when one has converged.

    More draws do not cure divergent transitions, so those start the sampler again with shorter steps.
    """
    sampler = _Sampler(posterior, mode, settings.chains, seed, tick)
    targets = [
        settings.target_acceptance,
        *(a for a in _CAUTIOUS_ACCEPTANCE if a > settings.target_acceptance),
    ]
    wanted = min(settings.draws, settings.max_draws)
    for target in targets:
        tick(0, settings.chains * (_blocks(settings.warmup) + _blocks(wanted)))
        sampler.warm_up(settings.warmup, target)
        steps, count = sampler.run(wanted, target, adapt=False), wanted
        while True:
            kept = _without_spare(Steps(*(array[:, :count] for array in steps)), posterior.padded)
            yield Sample(kept, _blocks(settings.warmup) * _BLOCK, target)
            if count == settings.max_draws:
                return
            if steps.diverging[:, :count].mean() >= MAX_DIVERGENT_SHARE:
                break
            count = min(count * 3 // 2, settings.max_draws)
            if (more := count - steps.diverging.shape[1]) > 0:
                tick(0, settings.chains * _blocks(more))
                steps = _join([steps, sampler.run(more, target, adapt=False)], axis=1)


def compile_ahead(posterior: Posterior) -> None:
    """What `sample` will need. Only the shapes of these arguments count."""
    structure, arguments, *_ = posterior.padded
    size = len(posterior.padded.filler)
    point, number = np.zeros(size), np.zeros(())
    _density_and_gradient.like(structure, point, arguments)
    chain = Chain(point, number, point, (number, number, number, number, np.int32(0)))
    whitening = Whitening(point, np.eye(size), Bend.none(size))
    _advance.like(structure, chain, np.zeros(2, np.uint32), np.False_, number, whitening, arguments)


def _without_spare(steps: Steps, padded: Padded) -> Steps:
    """The energy keeps their share of the momentum, which cannot be told from the rest."""
    potential = (np.delete(steps.unconstrained, padded.own, axis=-1) ** 2).sum(axis=-1) / 2
    return steps._replace(
        unconstrained=steps.unconstrained[..., padded.own],
        theta=steps.theta[..., padded.own],
        log_density=steps.log_density + potential,
        energy=steps.energy - potential,
    )


def _blocks(steps: int) -> int:
    return -(-steps // _BLOCK)


def _join(parts: list[Steps], axis: int) -> Steps:
    return Steps(*(np.concatenate(arrays, axis) for arrays in zip(*parts, strict=True)))


@compiled(static=1)
def _density_and_gradient(
    structure: Structure, unconstrained: Array, arguments: Arguments
) -> tuple[Array, Array]:
    return jax.value_and_grad(pruned(structure.log_density))(unconstrained, arguments)


@compiled(static=1)
def _advance(
    structure: Structure,
    chain: Chain,
    key: Array,
    adapt: Array,
    target: Array,
    whitening: Whitening,
    arguments: Arguments,
) -> tuple[Chain, Steps]:
    tfp = probability()

    # A custom gradient lets TFP's several calls share one trace of the model.
    @jax.custom_vjp
    def log_density(white: Array) -> Array:
        return forward(white)[0]

    def forward(white: Array) -> tuple[Array, Array]:
        unconstrained, back = jax.vjp(lambda white: whitening.unconstrained(white, jnp), white)
        value, gradient = _density_and_gradient.jitted(structure, unconstrained, arguments)
        return value, back(gradient)[0]

    log_density.defvjp(forward, lambda gradient, cotangent: (cotangent * gradient,))

    step_size, error_sum, log_average, log_target, step = chain.tuning
    kernel = tfp.mcmc.DualAveragingStepSizeAdaptation(
        tfp.mcmc.NoUTurnSampler(log_density, step_size, max_tree_depth=10),
        num_adaptation_steps=jnp.where(adapt, 2**30, 0).astype(jnp.int32),
        target_accept_prob=target,
    )
    # Replacing what the bootstrap computes lets XLA drop its copy of the model.
    results = kernel.bootstrap_results(chain.white)
    results = results._replace(
        inner_results=results.inner_results._replace(
            target_log_prob=chain.log_density,
            grads_target_log_prob=[chain.gradient],
            energy=chain.log_density,
        ),
        error_sum=[error_sum],
        log_averaging_step=[log_average],
        log_shrinkage_target=[log_target],
        step=step,
    )

    def one_step(carry: tuple[Array, Any], draw: tuple[Array, Any]) -> tuple[tuple[Array, Any], Steps]:
        (white, results), (seed, share) = carry, draw
        results = results._replace(new_step_size=jnp.where(adapt, results.new_step_size, share * step_size))
        white, results = kernel.one_step(white, results, seed=seed)
        inner = results.inner_results
        unconstrained = whitening.unconstrained(white, jnp)
        theta = constrain(unconstrained, arguments)[0]
        return (white, results), Steps(
            unconstrained,
            theta,
            inner.target_log_prob,
            inner.has_divergence,
            inner.leapfrogs_taken,
            -inner.energy,  # TFP keeps it as a log density
        )

    (white, results), steps = jax.lax.scan(
        one_step, (chain.white, results), (jax.random.split(key, _BLOCK), _STEP_SHARES)
    )
    inner = results.inner_results
    tuning = (
        jnp.where(adapt, results.new_step_size, step_size),
        results.error_sum[0],
        results.log_averaging_step[0],
        log_target,
        results.step,
    )
    return Chain(white, inner.target_log_prob, inner.grads_target_log_prob[0], tuning), steps


class _Sampler:
    def __init__(self, posterior: Posterior, mode: np.ndarray, chains: int, seed: int, tick: Tick) -> None:
        padded = posterior.padded
        self.structure, self.arguments, self.tick = padded.structure, padded.arguments, tick
        self.density = _density_and_gradient.like(self.structure, padded.filler, self.arguments)
        self.random = np.random.default_rng([seed, 1])
        coordinates = Coordinates(posterior)
        inside = coordinates.inside(coordinates.of(mode), 0.1)
        start, nearby = (posterior.unconstrain(coordinates.theta(inside + offset)) for offset in (0.0, 0.01))
        scale = np.minimum(np.abs(nearby - start) / 0.01, np.abs(start) + 1)
        self.whitening = self._at_mode(padded.widened(start, 0.0), padded.widened(scale, 1.0))
        self.positions = [self._dispersed() for _ in range(chains)]
        self.chains: list[Chain] = []

    def warm_up(self, steps: int, target: float) -> None:
        """A block to settle, most of the rest to measure the covariance, and the end to tune the step."""
        total = _blocks(steps)
        measuring = int(0.8 * total) if total >= 5 else 0
        self._restart(target)
        if measuring:
            # The first window's metric is rough, but lets the second explore much further.
            for blocks, settling in ((measuring // 2, _BLOCK), (measuring - measuring // 2, 0)):
                drawn = self.run(blocks * _BLOCK, target, adapt=True).unconstrained[:, settling:]
                points = np.concatenate(drawn)
                self.whitening = self.whitening.improved(
                    points, np.array([self._evaluate(u)[1] for u in points])
                )
                self._restart(target)
        if total > measuring:
            self.run((total - measuring) * _BLOCK, target, adapt=True)
            self.chains = [
                c._replace(tuning=(np.exp(np.asarray(c.tuning[2])), *c.tuning[1:])) for c in self.chains
            ]

    def run(self, steps: int, target: float, adapt: bool) -> Steps:
        """Whole blocks, so perhaps more steps than asked. No result depends on the number of cores."""
        advance = partial(_advance, self.structure)
        rest = np.bool_(adapt), np.float64(target), self.whitening, self.arguments

        keys = self.random.integers(2**32, size=(_blocks(steps), len(self.chains), 2), dtype=np.uint32)
        blocks: list[list[Steps]] = [[] for _ in self.chains]

        def one_chain(number: int) -> Iterator[None]:
            for key in keys[:, number]:
                self.chains[number], drawn = jax.device_get(advance(self.chains[number], key, *rest))
                blocks[number].append(drawn)
                self.tick(1, 0)
                yield

        in_turns([one_chain(number) for number in range(len(self.chains))])
        by_chain = [_join(own, axis=0) for own in blocks]
        self.positions = [drawn.unconstrained[-1] for drawn in by_chain]
        return Steps(*map(np.stack, zip(*by_chain, strict=True)))

    def _evaluate(self, unconstrained: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return jax.device_get(self.density(unconstrained, self.arguments))

    def _at_mode(self, start: np.ndarray, scale: np.ndarray) -> Whitening:
        """Searches in units of `scale`. This mode, unlike the reported one, is never on a bound."""

        def negative(x: np.ndarray) -> tuple[float, np.ndarray]:
            value, gradient = self._evaluate(x * scale)
            usable = np.isfinite(value) and np.isfinite(gradient).all()
            return (-float(value), -gradient * scale) if usable else (1e10, np.zeros(len(x)))

        x = optimize.minimize(
            negative, start / scale, jac=True, method="L-BFGS-B", options={"maxiter": 2000}
        ).x
        matrix = hessian(
            lambda points: np.array([negative(point)[1] for point in points]),
            x,
            np.ones(len(x), bool),
            step=1e-6 if self.structure.model.smooth else 1e-2,  # to average over kinks
        )
        curvature, vectors = linalg.eigh(matrix)
        covariance = (vectors / np.maximum(np.abs(curvature), 1e-2)) @ vectors.T * np.outer(scale, scale)
        return Whitening(x * scale, np.linalg.cholesky(covariance), Bend.none(len(x)))

    def _dispersed(self) -> np.ndarray:
        """A start wider than the posterior, so that R-hat can see chains that fail to meet."""
        offset = 1.5 * self.whitening.root @ self.random.standard_normal(len(self.whitening.centre))
        for shrink in 0.5 ** np.arange(20):
            value, gradient = self._evaluate(start := self.whitening.centre + shrink * offset)
            if np.isfinite(value) and np.isfinite(gradient).all():
                return start
        return self.whitening.centre

    def _restart(self, target: float) -> None:
        """The chains where they stand, under the present whitening and with the step size to be tuned."""
        step_size = np.array(0.5 / len(self.whitening.centre) ** 0.25)
        # Dual averaging leans toward 10 times the first step. A short warm-up would then miss a high target.
        leaning = min(10.0, 2000 * (1 - target) ** 2)
        tuning = (
            step_size,
            np.array(0.0),
            np.array(0.0),
            np.asarray(np.log(leaning * step_size)),
            np.array(0, np.int32),
        )
        self.chains = []
        for position in self.positions:
            value, gradient = self._evaluate(position)
            (white,), (gradient,) = self.whitening.white(position[None], gradient[None])
            self.chains.append(Chain(white, value, gradient, tuning))

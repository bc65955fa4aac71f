"""The No-U-Turn Sampler on a whitened posterior.

The first whitening is by the Hessian at the mode of the sampled density, and later ones by the warm-up.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import linalg, optimize

from sedar.biology.arrays import Array, jax, jnp
from sedar.config.schema import Inference
from sedar.inference.coordinates import Coordinates
from sedar.inference.density import Arguments, Structure, invariants_of
from sedar.inference.descent import hessian
from sedar.inference.nuts_kernel import BLOCK, Chain, Steps, advance
from sedar.inference.posterior import Objective, Padded, Posterior
from sedar.inference.whitening import Whitening
from sedar.runtime.compiled import QUICKLY, compiled
from sedar.runtime.progress import Tick, no_tick
from sedar.runtime.threads import in_turns

MAX_DIVERGENT_SHARE = 0.01
_CAUTIOUS_ACCEPTANCE = (0.95, 0.99)


@dataclass(frozen=True)
class Sample:
    steps: Steps  # [chain, draw, ...]
    warmup: int
    target_acceptance: float


class _Diverged(Exception):
    """So often that the sample would fail, whatever its remaining draws."""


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
        can_start_again = target < targets[-1] and wanted < settings.max_draws
        too_many = MAX_DIVERGENT_SHARE * settings.chains * _blocks(wanted) * BLOCK
        try:
            steps = sampler.run(wanted, target, adapt=False, too_many=too_many if can_start_again else np.inf)
        except _Diverged:
            continue
        count = wanted
        while True:
            kept = _without_spare(Steps(*(array[:, :count] for array in steps)), posterior.padded)
            yield Sample(kept, _blocks(settings.warmup) * BLOCK, target)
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
    _from_line.like(structure, point, arguments)
    chain = Chain(point, number, point, (number, number, number, number, np.int32(0)))
    whitening = Whitening.linear(point, np.eye(size))
    key = np.zeros(2, np.uint32)
    advance.like(
        structure, chain, key, np.False_, number, whitening, arguments, invariants_of(structure, arguments)
    )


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
    return -(-steps // BLOCK)


def _join(parts: list[Steps], axis: int) -> Steps:
    return Steps(*(np.concatenate(arrays, axis) for arrays in zip(*parts, strict=True)))


@compiled(static=1, **QUICKLY)
def _from_line(structure: Structure, unconstrained: Array, arguments: Arguments) -> tuple[Array, Array]:
    """The addition of `Structure.from_line`, and [3, free]: the values, their slopes, and its gradient."""
    (theta, addition), back = jax.vjp(lambda own: structure.from_line(own, arguments), unconstrained)
    (slopes,), (gradient,) = (
        back((jnp.full(len(theta), share), jnp.array(1 - share))) for share in (1.0, 0.0)
    )
    return addition, jnp.stack([theta, slopes, gradient])


class _Sampler:
    def __init__(self, posterior: Posterior, mode: np.ndarray, chains: int, seed: int, tick: Tick) -> None:
        padded = posterior.padded
        self.structure, self.arguments, self.tick = padded.structure, padded.arguments, tick
        self.padded, self.objective = padded, Objective(posterior)
        self.from_line = _from_line.like(self.structure, padded.filler, self.arguments)
        self.random = np.random.default_rng([seed, 1])
        single = [not p.parameter.years and np.isfinite([p.lower, p.upper]).all() for p in posterior.priors]
        self.stretchable = padded.widened(np.array(single, float), 0.0) > 0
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
            for blocks, settling in ((measuring // 2, BLOCK), (measuring - measuring // 2, 0)):
                drawn = self.run(blocks * BLOCK, target, adapt=True).unconstrained[:, settling:]
                points = np.concatenate(drawn)
                self.whitening = self.whitening.improved(
                    points, np.array([self._evaluate(u)[1] for u in points]), self.stretchable
                )
                self._restart(target)
        if total > measuring:
            self.run((total - measuring) * BLOCK, target, adapt=True)
            # A chain that met no narrow place while it was tuned would stick there with its own, longer step.
            step_size = np.asarray(np.exp(np.mean([chain.tuning[2] for chain in self.chains])))
            self.chains = [chain._replace(tuning=(step_size, *chain.tuning[1:])) for chain in self.chains]

    def run(self, steps: int, target: float, adapt: bool, too_many: float = np.inf) -> Steps:
        """Whole blocks, so perhaps more steps than asked. No result depends on the number of cores.

        It stops at `too_many` divergences, and a new warm-up then begins where this run did.
        """
        rest = np.bool_(adapt), np.float64(target), self.whitening, *self.objective.settings

        keys = self.random.integers(2**32, size=(_blocks(steps), len(self.chains), 2), dtype=np.uint32)
        blocks: list[list[Steps]] = [[] for _ in self.chains]
        divergences = np.zeros(len(self.chains))

        def one_chain(number: int) -> Iterator[None]:
            for key in keys[:, number]:
                self.chains[number], drawn = jax.device_get(
                    advance(self.structure, self.chains[number], key, *rest)
                )
                blocks[number].append(drawn)
                self.tick(1, 0)
                divergences[number] += drawn.diverging.sum()
                if divergences.sum() >= too_many:
                    raise _Diverged
                yield

        in_turns([one_chain(number) for number in range(len(self.chains))])
        by_chain = [_join(own, axis=0) for own in blocks]
        self.positions = [drawn.unconstrained[-1] for drawn in by_chain]
        return Steps(*map(np.stack, zip(*by_chain, strict=True)))

    def _evaluate(self, unconstrained: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The log density and its gradient, from the search's compiled objective."""
        addition, (theta, slopes, gradient) = map(np.asarray, self.from_line(unconstrained, self.arguments))
        both = self.objective(theta[self.padded.own])
        with np.errstate(invalid="ignore"):
            return addition - both[0], gradient - slopes * self.padded.widened(both[1:], 0.0)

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
        return Whitening.linear(x * scale, np.linalg.cholesky(covariance))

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
        self.chains, stretch = [], self.whitening.stretch
        for position in self.positions:
            value, gradient = self._evaluate(position)
            (white,), (gradient,) = self.whitening.white(position[None], gradient[None])
            log_jacobian = np.log(stretch.slope(stretch.points(position))).sum()
            self.chains.append(Chain(white, np.asarray(value + log_jacobian), gradient, tuning))

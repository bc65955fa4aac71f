"""The compiled part of the sampler: TFP's No-U-Turn kernel, for a block of one chain's draws."""

from typing import Any, NamedTuple

import numpy as np

from sedar.biology.arrays import Array, jax, jnp
from sedar.inference.density import Arguments, Structure, constrain, objective_and_gradient, or_impossible
from sedar.inference.tfp import probability
from sedar.inference.whitening import Whitening
from sedar.runtime.compiled import compiled

BLOCK = 50  # draws in one compiled call; Ctrl-C and the progress bar act between calls
# Of the tuned step, for each draw of a block. A chain can stick where the posterior is too narrow for that
# step, and an occasional short one lets it out.
_STEP_SHARES = np.where(np.arange(BLOCK) % 10 == 9, 0.4, 1.0)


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


@compiled(static=1)
def advance(
    structure: Structure,
    chain: Chain,
    key: Array,
    adapt: Array,
    target: Array,
    whitening: Whitening,
    arguments: Arguments,
    invariants: Array,
) -> tuple[Chain, Steps]:
    tfp = probability()

    # A custom gradient lets TFP's several calls share one trace of the model.
    @jax.custom_vjp
    def log_density(white: Array) -> Array:
        return forward(white)[0]

    def from_white(white: Array) -> tuple[Array, Array]:
        unconstrained, log_jacobian = whitening.unconstrained(white)
        theta, addition = structure.from_line(unconstrained, arguments)
        return theta, addition + log_jacobian

    def forward(white: Array) -> tuple[Array, Array]:
        (theta, addition), back = jax.vjp(from_white, white)
        objective, gradient = objective_and_gradient(structure, theta, arguments, invariants)
        return or_impossible(addition - objective), back((-gradient, jnp.ones(())))[0]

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
        unconstrained, log_jacobian = whitening.unconstrained(white)
        theta = constrain(unconstrained, arguments)[0]
        return (white, results), Steps(
            unconstrained,
            theta,
            inner.target_log_prob - log_jacobian,
            inner.has_divergence,
            inner.leapfrogs_taken,
            log_jacobian - inner.energy,  # TFP keeps it as a log density
        )

    (white, results), steps = jax.lax.scan(
        one_step, (chain.white, results), (jax.random.split(key, BLOCK), _STEP_SHARES)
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

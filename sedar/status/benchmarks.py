"""Reference values of F, by root finding on a model's equilibrium."""

from typing import NamedTuple

import numpy as np

from sedar.biology.arrays import Array, jax, jnp
from sedar.config.management import Management
from sedar.models.protocol import Model, Outlook

HIGHEST_BENCHMARK_F = 10.0
_GRID = np.concatenate([[0.0], np.geomspace(2e-3, HIGHEST_BENCHMARK_F, 23)])
_REFINEMENTS = 8


class Benchmark(NamedTuple):
    name: str
    label: str
    kind: str  # spr, slope (of yield per recruit) or yield
    level: float = 0.0  # the SPR, or the slope as a share of that at F = 0
    spawn_once: bool = False


def _at_spr(spr: float) -> Benchmark:
    return Benchmark(f"spr_{100 * spr:g}", f"F at {100 * spr:g}% SPR", "spr", spr)


MSY = Benchmark("msy", "F at MSY", "yield")
_F_01 = Benchmark("f_0.1", "F0.1", "slope", 0.1)


def proxy_of(management: Management) -> Benchmark:
    if isinstance(management.msy_proxy, float):
        return _at_spr(management.msy_proxy)
    return MSY if management.msy_proxy == "msy" else _F_01


def benchmarks_for(
    management: Management, kinds: tuple[str, ...] = Model.benchmarks
) -> tuple[Benchmark, ...]:
    proxy = proxy_of(management)
    levels = {0.2, 0.3, 0.4, 0.5, 0.6} | ({proxy.level} if proxy.kind == "spr" else set())
    every = (
        *map(_at_spr, sorted(levels)),
        _F_01,
        Benchmark("f_max", "Fmax", "slope"),
        MSY,
        Benchmark("msy_spawn_once", "F at MSY, spawn at least once", "yield", spawn_once=True),
    )
    return tuple(each for each in every if ("spawn_once" if each.spawn_once else each.kind) in kinds)


def solve(outlook: Outlook, benchmarks: tuple[Benchmark, ...]) -> dict[str, Array]:
    """F and the equilibrium there, each [benchmark]. One that is not `found` stands at the highest F."""

    @jax.jit  # so that it is traced once, not at each use
    def conditions(f: Array, spawn_once: Array) -> Array:
        """Three functions that fall through their targets as F rises, or the first if no other is needed."""
        if all(benchmark.kind == "spr" for benchmark in benchmarks):
            return outlook.equilibrium(f, spawn_once).spr[None]
        value, slope = jax.jvp(lambda f: outlook.equilibrium(f, spawn_once), (f,), (jnp.ones(()),))
        # Once the stock has collapsed the yield is flat, but its peak lies behind.
        growth = jnp.where(value.ssb > 0, slope.harvest, -1.0)
        return jnp.stack([value.spr, slope.yield_per_recruit, growth])

    grid = jnp.asarray(_GRID)
    variants = jnp.array([False, True][: 1 + any(benchmark.spawn_once for benchmark in benchmarks)])
    on_grid = jax.vmap(lambda once: jax.vmap(conditions, (0, None))(grid, once))(variants)

    def one(kind: Array, level: Array, spawn_once: Array) -> tuple[Array, Array]:
        column = on_grid[spawn_once.astype(int), :, kind]
        target = jnp.where(kind == 0, level, level * column[0])
        beyond = column <= target
        index = jnp.maximum(jnp.argmax(beyond), 1)
        bracket = grid[index - 1], column[index - 1] - target, grid[index], column[index] - target

        def narrow(step: Array, bracket: tuple[Array, ...]) -> tuple[Array, ...]:
            # Halving copes with the kink where the stock collapses; false position then converges quickly.
            low, at_low, high, at_high = bracket
            f = jnp.where(step < _REFINEMENTS - 3, (low + high) / 2, _false_position(*bracket))
            at_f = conditions(f, spawn_once)[kind] - target
            return tuple(
                jnp.where(at_f > 0, *pair) for pair in ((f, low), (at_f, at_low), (high, f), (at_high, at_f))
            )

        root = _false_position(*jax.lax.fori_loop(0, _REFINEMENTS, narrow, bracket))
        # Deaths that F does not control, such as bycatch, can pass the target and leave no room for fishing.
        return jnp.where(beyond[0], 0.0, jnp.where(beyond.any(), root, HIGHEST_BENCHMARK_F)), beyond.any()

    kinds = jnp.array([("spr", "slope", "yield").index(benchmark.kind) for benchmark in benchmarks])
    spawn_once = jnp.array([benchmark.spawn_once for benchmark in benchmarks])
    f, found = jax.vmap(one)(kinds, jnp.array([benchmark.level for benchmark in benchmarks]), spawn_once)
    return {"f": f, "found": found.astype(float), **jax.vmap(outlook.equilibrium)(f, spawn_once)._asdict()}


def _false_position(low: Array, at_low: Array, high: Array, at_high: Array) -> Array:
    return low + (high - low) * jnp.clip(at_low / jnp.maximum(at_low - at_high, 1e-300), 0, 1)

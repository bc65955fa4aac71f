"""Stock-recruit curves relative to the unfished state (Porch et al. 2006, eq. 3, 4 and 10).

`alpha` is the maximum lifetime reproductive rate, also called the compensation ratio.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from sedar.biology.arrays import Array, jnp

# At a steepness of 0.2 the unfished equilibrium is 0 / 0, where rounding could give a stock of any size.
_LEAST_ALPHA = 1 + 1e-6


class StockRecruit(NamedTuple):
    recruits: Callable[[Array, Array], Array]  # of alpha and relative spawning biomass
    equilibrium_ssb: Callable[[Array, Array], Array]  # of alpha and SPR; negative where the stock collapses
    steepness: Callable[[Array], Array]  # of alpha
    alpha: Callable[[Array], Array]  # of steepness
    steepest: float
    # The alpha at which yield peaks at some F, from the SPR there and the slopes in F of log SPR and of
    # log yield per recruit (Martell et al. 2008). It is huge where no alpha will do.
    alpha_at_peak: Callable[[Array, Array, Array], Array]


CURVES = {
    "beverton_holt": StockRecruit(
        recruits=lambda alpha, ssb: alpha * ssb / (1 + (alpha - 1) * ssb),
        equilibrium_ssb=lambda alpha, spr: (alpha * spr - 1) / (alpha - 1),
        steepness=lambda alpha: alpha / (4 + alpha),
        alpha=lambda steepness: jnp.maximum(4 * steepness / jnp.maximum(1 - steepness, 1e-12), _LEAST_ALPHA),
        steepest=1.0,
        alpha_at_peak=lambda spr, spr_slope, yield_slope: (
            (1 - spr_slope / jnp.maximum(yield_slope, 1e-100)) / spr
        ),
    ),
    "ricker": StockRecruit(
        recruits=lambda alpha, ssb: ssb * jnp.exp((1 - ssb) * jnp.log(alpha)),
        equilibrium_ssb=lambda alpha, spr: 1 + jnp.log(spr) / jnp.log(alpha),
        steepness=lambda alpha: 0.2 * alpha**0.8,
        alpha=lambda steepness: jnp.maximum((5 * steepness) ** 1.25, _LEAST_ALPHA),
        steepest=math.inf,
        alpha_at_peak=lambda spr, spr_slope, yield_slope: (
            jnp.exp(jnp.minimum(-spr_slope / jnp.maximum(yield_slope - spr_slope, 1e-100), 100.0)) / spr
        ),
    ),
}

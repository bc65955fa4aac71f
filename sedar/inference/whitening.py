"""Coordinates in which a posterior is roughly a unit sphere, learnt from draws and their gradients.

They are linear, like Stan's dense metric, but for one bend. Data often pin down one quantity, such as the
depletion in some year, and so leave a narrow, curved ridge that no linear map can widen. The bend shifts one
parameter by a smooth function of a few others. Its Jacobian is 1, so it changes the speed and not the answer.
Last comes a `Stretch` of the tails.
"""

from functools import partial
from itertools import combinations_with_replacement
from typing import Any, NamedTuple

import numpy as np
from scipy import linalg

from sedar.biology.arrays import Array, jnp
from sedar.inference.stretch import Stretch, best_stretch
from sedar.runtime.threads import on_all_cores

_INPUTS = 7
_CANDIDATES = 5
_WORTHWHILE = 2.0  # a fall in the Fisher divergence from the unit sphere
_CLIFF = 1e30  # a gradient that says nothing of the posterior's shape, and whose powers would overflow
_TERMS = np.array(list(combinations_with_replacement(range(_INPUTS + 1), 3))[1:])  # of 1 and the inputs


class Bend(NamedTuple):
    """A cubic of inputs that level off, so that it stays tame far from the draws."""

    axis: Any  # [free]: 1 for the parameter that is shifted
    pick: Any  # [1 + input, free], 0 for that parameter. The first input is a constant, and levels off at 1
    offset: Any  # [1 + input]
    cubic: Any  # [1 + input] three times
    linear: Any  # [1 + input]

    @classmethod
    def none(cls, size: int) -> "Bend":
        width = _INPUTS + 1
        return cls(*(np.zeros(shape) for shape in (size, (width, size), width, (width,) * 3, width)))

    def shift(self, point: Any, numbers: Any = np) -> Any:
        """[free]. `numbers` is NumPy or JAX's."""
        inputs = self.pick @ point + self.offset
        level = numbers.tanh(inputs)
        return self.axis * (
            ((self.cubic * level[None, None]).sum(axis=2) * level[None]).sum(axis=1) @ level
            + self.linear @ inputs
        )

    def straighten(self, draws: np.ndarray, gradients: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        level = np.tanh(draws @ self.pick.T + self.offset)
        symmetric = self.cubic + self.cubic.transpose(1, 2, 0) + self.cubic.transpose(2, 0, 1)
        slopes = np.einsum("ijk,dj,dk->di", symmetric, level, level) * (1 - level**2) + self.linear
        along_axis = (gradients @ self.axis)[:, None]
        return draws - [*map(self.shift, draws)], gradients + along_axis * slopes @ self.pick


class Whitening(NamedTuple):
    centre: Any
    root: Any  # lower-triangular square root of the covariance, before the bend
    bend: Bend
    stretch: Stretch  # after the bend

    @classmethod
    def linear(cls, centre: np.ndarray, root: np.ndarray) -> "Whitening":
        return cls(centre, root, Bend.none(len(centre)), Stretch(np.zeros(len(centre))))

    def unconstrained(self, white: Array) -> tuple[Array, Array]:
        """With the log Jacobian, but for a constant."""
        straight = self.centre + self.root @ white
        bent = straight + self.bend.shift(straight, jnp)
        return self.stretch.logits(bent), jnp.log(self.stretch.slope(bent)).sum()

    def white(self, draws: np.ndarray, gradients: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Both [draw, free], from unconstrained ones."""
        draws, gradients = self.bend.straighten(*self.stretch.undo(draws, gradients))
        white = linalg.solve_triangular(self.root, (draws - self.centre).T, lower=True).T
        return white, gradients @ self.root

    def improved(self, draws: np.ndarray, gradients: np.ndarray, stretchable: np.ndarray) -> "Whitening":
        """Its covariance is a geometric mean of the draws' and the inverse of the gradients'.

        The first is noisy and takes a narrow ridge that curves for a wide one; the second misses long tails.
        A weight of 0.7 on the first samples the bundled models faster than equal weights do.
        """
        usable = (np.abs(gradients) < _CLIFF).all(axis=1)
        if usable.mean() < 0.5:
            return self
        draws, gradients = draws[usable], gradients[usable]
        stretch, middle = best_stretch(draws, gradients, stretchable), np.median(draws, axis=0)
        before, after = (own.slope(own.points(middle)) for own in (self.stretch, stretch))
        bend, root = _best_bend(*stretch.undo(draws, gradients)), (before / after)[:, None] * self.root
        white, gradients = Whitening(self.centre, root, bend, stretch).white(draws, gradients)
        leaning = 0.1 * len(root) / len(draws) * np.eye(len(root))  # toward that root, when draws are few
        spread, steepness = np.cov(white.T) + leaning, np.cov(gradients.T) + leaning
        half, inverse_half = _power(steepness, 0.5), _power(steepness, -0.5)
        covariance = inverse_half @ _power(half @ spread @ half, 0.7) @ inverse_half
        return Whitening(
            self.centre + root @ white.mean(axis=0), root @ np.linalg.cholesky(covariance), bend, stretch
        )


def _power(matrix: np.ndarray, exponent: float) -> np.ndarray:
    values, vectors = linalg.eigh(matrix)
    return (vectors * np.maximum(values, 1e-12) ** exponent) @ vectors.T


def _best_bend(draws: np.ndarray, gradients: np.ndarray) -> Bend:
    """Of the most tightly held parameters, the one whose bend helps most on draws that were held back."""
    size, spread = draws.shape[1], draws.std(axis=0)
    if size < 2 or not (spread > 0).all() or not gradients.any(axis=0).all():
        return Bend.none(size)
    scores, slopes = (draws - draws.mean(axis=0)) / spread, gradients * spread
    ridges = on_all_cores(
        partial(_Ridge, scores, slopes), np.argsort(-slopes.std(axis=0))[:_CANDIDATES].tolist()
    )
    gains = on_all_cores(_Ridge.gain, ridges)
    if not max(gains) > _WORTHWHILE:
        return Bend.none(size)
    bend = ridges[np.argmax(gains)].bend()
    pick = bend.pick / spread
    return Bend(
        bend.axis,
        pick,
        bend.offset - pick @ draws.mean(axis=0),
        *(part * (bend.axis @ spread) for part in bend[3:]),
    )


class _Ridge:
    """One standardised parameter as a function of the others.

    On a unit sphere a gradient is minus the position. The mean square of their sum, the Fisher divergence,
    is quadratic in that function's coefficients, so least squares finds them.
    """

    def __init__(self, scores: np.ndarray, slopes: np.ndarray, target: int) -> None:
        self.axis = np.arange(scores.shape[1]) == target
        self.own, self.pull = scores[:, target], slopes[:, target]
        self.others, gradients = scores[:, ~self.axis], slopes[:, ~self.axis]
        self.chosen = np.argsort(-np.abs(gradients * self.pull[:, None]).mean(axis=0))[:_INPUTS]
        self.covariance = np.atleast_2d(np.cov(self.others.T))
        self.misfit = gradients @ self.covariance + self.others
        self.inputs = np.zeros((len(scores), _INPUTS + 1))
        self.inputs[:, 0], self.inputs[:, 1 : len(self.chosen) + 1] = 20.0, self.others[:, self.chosen] / 2
        level = np.tanh(self.inputs)  # whose first column is 1
        self.terms, slopes = level[:, _TERMS].prod(axis=2), np.zeros((len(scores), _INPUTS + 1, len(_TERMS)))
        for place, factor in enumerate(_TERMS.T):
            rest = level[:, np.delete(_TERMS, place, axis=1)].prod(axis=2)
            slopes[:, factor, np.arange(len(_TERMS))] += rest * (1 - level[:, factor] ** 2) / 2
        self.slopes = slopes[:, 1 : len(self.chosen) + 1]

    def equations(self, rows: slice) -> tuple[np.ndarray, np.ndarray]:
        """The divergence is c'Ac - 2 b'c and a constant, for c of the terms and then of the others."""
        pull, chosen, tightness = self.pull[rows], self.chosen, self.pull.var()
        slopes = self.slopes[rows] * pull[:, None, None]
        features = np.c_[self.terms - self.terms.mean(axis=0), self.others][rows]
        bent = np.tensordot(slopes, self.covariance[np.ix_(chosen, chosen)] @ slopes, ((0, 1), (0, 1)))
        cross = np.tensordot(pull, slopes, 1).T @ self.covariance[chosen]
        matrix = (
            np.block([[bent, cross], [cross.T, pull @ pull * self.covariance]])
            + tightness * features.T @ features
        )
        misfit = self.misfit[rows]
        vector = features.T @ (pull + tightness * self.own[rows]) - np.append(
            np.tensordot(misfit[:, chosen], slopes, 2), pull @ misfit
        )
        return matrix / len(pull), vector / len(pull)

    def gain(self) -> float:
        cut = len(self.own) * 3 // 4
        learnt, (matrix, vector) = self.equations(slice(cut)), self.equations(slice(cut, None))
        flat, bent = (
            c @ matrix @ c - 2 * vector @ c for c in (_solved(*learnt, first) for first in (len(_TERMS), 0))
        )
        return float(flat - bent)

    def bend(self) -> Bend:
        """Without its linear trend, which is for the whitening's root to follow."""
        bend = Bend.none(len(self.axis))
        coefficients = _solved(*self.equations(slice(None)))[: len(_TERMS)]
        bend.cubic[tuple(_TERMS.T)], bend.offset[0] = coefficients, self.inputs[0, 0]
        bend.pick[1 + np.arange(len(self.chosen)), np.flatnonzero(~self.axis)[self.chosen]] = 0.5
        trend = np.linalg.lstsq(self.inputs, self.terms @ coefficients)[0]
        return bend._replace(axis=1.0 * self.axis, linear=-trend)


def _solved(matrix: np.ndarray, vector: np.ndarray, first: int = 0) -> np.ndarray:
    """The coefficients, of which those before `first` are 0."""
    matrix = matrix[first:, first:] + 1e-3 * np.eye(len(vector) - first)
    return np.append(np.zeros(first), np.linalg.solve(matrix, vector[first:]))

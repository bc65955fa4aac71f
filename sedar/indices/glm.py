"""Generalised linear models on factors, fitted with sparse matrices.

Hundreds of sites over 200,000 trips make a design that is almost all zeros, and too large to copy densely.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import linalg, sparse, special

from sedar.errors import SedarError

# Keeps a coefficient finite when its level has only zeros, or repeats another factor's.
_RIDGE = 1e-6
_MOST_COEFFICIENTS = 3000
# The deviance, and half its slope and curvature in the coefficients.
Terms = tuple[float, np.ndarray, np.ndarray]


class Fit(NamedTuple):
    design: sparse.csr_array  # its first columns are the years
    coefficients: np.ndarray  # an ordinal model's cut points come last
    covariance: np.ndarray
    deviance: float
    dispersion: float
    rank: int

    @property
    def predictor(self) -> np.ndarray:
        return self.design @ self.coefficients[: self.design.shape[1]]

    @property
    def cuts(self) -> np.ndarray:
        """The first is 0."""
        return np.append(0.0, self.coefficients[self.design.shape[1] :])


def design_of(factors: Sequence[pd.Series], limited: bool = True) -> sparse.csr_array:
    """A column for every level of the first factor, and for all but the commonest of each other."""
    blocks = []
    for position, factor in enumerate(factors):
        codes = pd.factorize(factor, sort=not position)[0]
        block = sparse.csc_array((np.ones(len(codes)), (np.arange(len(codes)), codes)))
        all_but_commonest = np.delete(np.arange(block.shape[1]), np.bincount(codes).argmax())
        blocks.append(block[:, all_but_commonest] if position else block)
    design = sparse.csr_array(sparse.hstack(blocks))
    if limited and design.shape[1] > _MOST_COEFFICIENTS:
        raise SedarError(
            f"the factors have over {_MOST_COEFFICIENTS:,} levels. Group them, or cut numbers with bins."
        )
    return design


def fit(family: str, y: np.ndarray, design: sparse.csr_array, offset: np.ndarray | float = 0.0) -> Fit:
    """`family` is normal, poisson or gamma (with log links), or ordinal (binomial, for two ranks)."""
    start = np.zeros(design.shape[1])
    gram = (design.T @ design).toarray()
    if family == "ordinal":
        terms, start = _ordinal(y.astype(int), design), np.append(start, np.arange(1.0, y.max()))
    else:
        terms = _exponential(family, y, design, offset)
        level = np.full(len(y), y.mean() if family == "normal" else np.log(y.mean() / np.exp(offset).mean()))
        start = linalg.solve(gram + _RIDGE * np.eye(len(start)), design.T @ level, assume_a="pos")
    coefficients, (deviance, _, curvature) = _newton(terms, start)
    rank = int(np.linalg.matrix_rank(gram, hermitian=True))
    if len(y) <= rank:
        raise SedarError("there are no more records than coefficients. Use fewer factors.")
    pearson = deviance
    if family in ("poisson", "gamma"):
        mean = np.exp(design @ coefficients + offset)
        pearson = ((y - mean) ** 2 / mean ** (1 if family == "poisson" else 2)).sum()
    dispersion = 1.0 if family == "ordinal" else float(pearson) / (len(y) - rank)
    covariance = dispersion * linalg.inv(curvature + _RIDGE * np.eye(len(start)))
    return Fit(design, coefficients, covariance, deviance, dispersion, rank)


def _newton(terms: Callable[[np.ndarray], Terms], x: np.ndarray) -> tuple[np.ndarray, Terms]:
    found = terms(x)
    for _ in range(200):
        deviance, slope, curvature = found
        step = linalg.cho_solve(linalg.cho_factor(curvature + _RIDGE * np.eye(len(x))), -slope)
        if -slope @ step < 1e-10 * (1 + deviance):
            return x + step, terms(x + step)
        while not (found := terms(x + step))[0] <= deviance + 1e-9:
            step /= 2
        x = x + step
    raise SedarError(
        "the model of the records did not converge. Use fewer factors, or group their rare levels."
    )


def _weighted(left: sparse.csr_array, weights: np.ndarray, right: sparse.csr_array) -> np.ndarray:
    return (left.T @ right.multiply(weights[:, None])).toarray()


def _exponential(
    family: str, y: np.ndarray, design: sparse.csr_array, offset: np.ndarray | float
) -> Callable[[np.ndarray], Terms]:
    def terms(coefficients: np.ndarray) -> Terms:
        predictor = design @ coefficients + offset
        mean = np.exp(np.clip(predictor, -200, 200))
        if family == "normal":
            half, slope, weights = (y - predictor) ** 2 / 2, predictor - y, np.ones(len(y))
        elif family == "poisson":
            half, slope, weights = special.xlogy(y, y / mean) - y + mean, mean - y, mean
        else:
            half, slope, weights = y / mean - 1 - np.log(y / mean), 1 - y / mean, np.ones(len(y))
        return 2 * float(half.sum()), design.T @ slope, _weighted(design, weights, design)

    return terms


def _ordinal(ranks: np.ndarray, design: sparse.csr_array) -> Callable[[np.ndarray], Terms]:
    """The chance of a rank above k is the logistic function of the predictor less the k-th cut."""
    top = ranks.max()
    with_cut = sparse.csr_array(np.eye(top + 2)[:, 2:-1])
    reach, pass_ = (sparse.csr_array(sparse.hstack([design, -with_cut[ranks + shift]])) for shift in (0, 1))

    def terms(coefficients: np.ndarray) -> Terms:
        a = np.where(ranks == 0, np.inf, reach @ coefficients)
        b = np.where(ranks == top, -np.inf, pass_ @ coefficients)
        at_least, above = special.expit(a), special.expit(b)
        chance = np.maximum(np.where(b > 0, special.expit(-b) - special.expit(-a), at_least - above), 1e-300)
        u, v = at_least * special.expit(-a) / chance, above * special.expit(-b) / chance
        if (a <= b).any():
            return np.inf, coefficients, coefficients
        cross = _weighted(reach, -u * v, pass_)
        curvature = _weighted(reach, u * (u - 1 + 2 * at_least), reach)
        curvature += _weighted(pass_, v * (v + 1 - 2 * above), pass_)
        return -2 * float(np.log(chance).sum()), pass_.T @ v - reach.T @ u, curvature + cross + cross.T

    return terms

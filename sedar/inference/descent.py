"""Steps downhill within bounds, for a function whose curvature is roughly known. Plain NumPy."""

from collections.abc import Callable

import numpy as np
from scipy import linalg

Evaluate = Callable[[np.ndarray], tuple[float, np.ndarray]]  # the value and the gradient


def hessian(
    gradients: Callable[[np.ndarray], np.ndarray],
    x: np.ndarray,
    among: np.ndarray,
    rough: bool = False,
    step: float = 1e-6,
) -> np.ndarray:
    """Differences of exact gradients [point, free]: quicker here than compiling second derivatives.

    They are central, unless `rough`, which halves the work and is good enough to choose a step.
    """
    steps = step * np.eye(len(x))[among]
    ahead, behind = np.split(gradients(np.vstack([x + steps, x if rough else x - steps])), [len(steps)])
    rows = (ahead - behind)[:, among] / (step if rough else 2 * step)
    return (rows + rows.T) / 2


def inverse_of(matrix: np.ndarray) -> tuple[np.ndarray, float]:
    """The inverse, and the least eigenvalue. If that is about 0 or less, the first still gives a way down."""
    eigenvalues, vectors = linalg.eigh(matrix, driver="evd") if matrix.size else (np.ones(0), matrix)
    least = float(eigenvalues.min(initial=np.inf))
    return (
        vectors / (eigenvalues if least > 1e-5 else np.maximum(np.abs(eigenvalues), 0.1))
    ) @ vectors.T, least


@np.errstate(divide="ignore", invalid="ignore", over="ignore")  # a wild step is refused, and needs no warning
def bfgs(
    evaluate: Evaluate,
    x: np.ndarray,
    inverse: np.ndarray,
    lower: np.ndarray,
    upper: np.ndarray,
    tolerance: float,
    steps: int,
    noise: float = 1e-10,
) -> np.ndarray:
    """BFGS from this inverse Hessian, which SciPy's bounded methods cannot take.

    A step may raise the value by its `noise`. Near the minimum only the gradient is a guide.
    """
    (value, gradient), inverse, pinned = evaluate(x), np.array(inverse, order="F"), lower >= upper
    for _ in range(steps):
        side = (x >= upper).astype(int) - (x <= lower)
        blocked = pinned | (side * gradient < 0)
        if np.abs(gradient[~blocked]).max(initial=0.0) < tolerance:
            break
        while (side * (step := _step(inverse, gradient, blocked)) > 0).any():
            blocked = blocked | (side * step > 0)
        room = np.where(step == 0, np.inf, (np.where(step > 0, upper, lower) - x) / step)
        length = min(1.0, room.min(), 2 / (np.abs(step).max() + 1e-300))
        for _ in range(20):
            trial = np.where(room <= length, np.where(step > 0, upper, lower), x + length * step)
            if (found := evaluate(trial))[0] <= value + 1e-4 * length * gradient @ step + noise:
                break
            length *= 0.3
        else:
            break
        moved, change = trial - x, found[1] - gradient
        x, (value, gradient) = trial, found
        if not moved.any():
            break
        if (bend := moved @ change) > 1e-8 * np.linalg.norm(moved) * np.linalg.norm(change):
            guess = inverse @ change
            other = ((bend + change @ guess) / (2 * bend) * moved - guess) / bend
            inverse = linalg.blas.dgemm(
                1.0, np.c_[moved, other], np.array([other, moved]), 1.0, inverse, overwrite_c=True
            )
    return x


def _step(inverse: np.ndarray, gradient: np.ndarray, blocked: np.ndarray) -> np.ndarray:
    """Newton's, with the blocked coordinates staying where they are."""
    step = -inverse @ np.where(blocked, 0.0, gradient)
    if blocked.any():
        columns = inverse[:, blocked]
        step -= columns @ np.linalg.solve(columns[blocked], step[blocked])
    return np.where(blocked, 0.0, step)

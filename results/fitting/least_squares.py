"""Weighted least squares, and how well the data determine its answer."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from results.deviation import Floats
from results.errors import InputError

Residuals = Callable[[Floats], Floats]

# Columns of unit length are dependent below this. Central differences are good to about 1e-10.
_DEPENDENT = 1e-8
_RESTARTS = 16


@dataclass(frozen=True, eq=False)
class Solution:
    values: Floats
    residuals: Floats  # weighted
    jacobian: Floats  # (cases, coefficients)
    converged: bool = True


def solve_linear(design: Floats, target: Floats) -> Solution:
    lengths = _lengths(design)
    values = np.linalg.lstsq(design / lengths, target, rcond=1e-13)[0] / lengths
    return Solution(values, design @ values - target, design)


def independent_columns(design: Floats) -> list[int]:
    """The columns that are no combination of those before them."""
    kept: list[int] = []
    basis = np.empty((len(design), 0))
    for number, column in enumerate((design / _lengths(design)).T):
        for _ in range(2):  # Gram-Schmidt keeps its accuracy only if it is done twice
            column = column - basis @ (basis.T @ column)
        if (length := np.linalg.norm(column)) > 1e-10:
            kept.append(number)
            basis = np.column_stack([basis, column / length])
    return kept


def descend(residuals: Residuals, start: Floats) -> Solution | None:
    """The minimum next to `start`; None if the residuals are not finite there or on the way."""
    from scipy.optimize import least_squares

    # Each coefficient is taken relative to its start, so that the difference steps suit 1e-9 as they do 1e5.
    sizes = np.where(np.abs(start) > 1e-30, np.abs(start), 1.0)
    with np.errstate(all="ignore"), suppress(ValueError, np.linalg.LinAlgError):
        found = least_squares(
            lambda x: residuals(x * sizes), start / sizes, "3-point", x_scale="jac", ftol=1e-11, xtol=1e-11,
            gtol=None, max_nfev=300,
        )  # fmt: skip
        if np.isfinite(found.cost) and np.isfinite(found.jac).all():
            return Solution(found.x * sizes, found.fun, found.jac / sizes, found.success)
    return None


def solve_nonlinear(residuals: Residuals, start: Floats, good_enough: float) -> Solution:
    """Descend from `start` and, unless the sum of squares then is `good_enough`, from seeded other places."""

    def cost(solution: Solution | None) -> float:
        return np.inf if solution is None else float(solution.residuals @ solution.residuals)

    best = descend(residuals, start)
    random = np.random.default_rng(0)
    for _ in range(_RESTARTS if len(start) <= 12 else 2):
        if best is not None and best.converged and cost(best) <= good_enough:
            break
        factors = random.choice([-1, 1], len(start)) * 10 ** random.uniform(-2.5, 0.5, len(start))
        other = descend(residuals, np.where(start == 0, 1, start) * factors)
        if cost(other) < 0.999 * cost(best):
            best = other
    if best is None:
        raise InputError(
            "The expression is not finite in every case, at the starting values or at any others that were "
            "tried. Give starting values closer to the answer."
        )
    return best


def standard_errors(solution: Solution) -> tuple[Floats, int]:
    """Infinite for a coefficient that the data leave free; and the degrees of freedom."""
    cases, count = solution.jacobian.shape
    lengths = _lengths(solution.jacobian)
    _, singular, directions = np.linalg.svd(solution.jacobian / lengths, full_matrices=cases < count)
    rank = int((singular > _DEPENDENT).sum())
    freedom = cases - rank
    variance = solution.residuals @ solution.residuals / freedom if freedom else np.nan
    errors = np.sqrt(variance * ((directions[:rank] / singular[:rank, None]) ** 2).sum(axis=0)) / lengths
    return np.where(np.linalg.norm(directions[rank:], axis=0) > 1e-4, np.inf, errors), freedom


def _lengths(matrix: Floats) -> Floats:
    lengths = np.linalg.norm(matrix, axis=0)
    return np.where(lengths > 0, lengths, 1.0)

"""Anderson's mixing: the mean of the last few corrections that is the least."""

import numpy as np

from geometry.mesh import Floats

DEPTH = 12  # how many are kept


def least_shares(products: Floats, damping: float) -> Floats:
    """They add up to 1. `products` are those of each pair, and `damping` copes with two that are alike."""
    sizes = np.sqrt(np.abs(products.diagonal()))
    cosines = (products + products.T) / (2 * np.outer(sizes, sizes))
    shares = np.linalg.solve(cosines + damping * np.eye(len(sizes)), 1 / sizes) / sizes
    return shares / shares.sum()

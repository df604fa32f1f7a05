"""Centre lines made of pieces that join with a common tangent."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from geometry.mesh import Floats


@dataclass(frozen=True, eq=False)
class Piece:
    length: float
    radius: float  # of its curvature
    at: Callable[[Floats], tuple[Floats, Floats]]  # points and unit tangents, by distance from its start

    @property
    def end(self) -> Floats:
        return self.at(np.array([self.length]))[0][0]


def unit(vector: Floats) -> Floats:
    return vector / np.sqrt(vector @ vector)


def straight(start: Floats, direction: Floats, length: float) -> Piece:
    return Piece(length, np.inf, lambda s: (start + np.outer(s, direction), np.tile(direction, (len(s), 1))))


def arc(start: Floats, tangent: Floats, inward: Floats, radius: float, angle: float) -> Piece:
    def at(s: Floats) -> tuple[Floats, Floats]:
        cos, sin = np.cos(s / radius)[:, None], np.sin(s / radius)[:, None]
        return start + radius * (sin * tangent + (1 - cos) * inward), cos * tangent + sin * inward

    return Piece(radius * angle, radius, at)


def setback(before: Floats, after: Floats, radius: float) -> float:
    """How far from the corner between two directions its rounding begins."""
    return float(radius * np.linalg.norm(after - before) / np.linalg.norm(after + before))


def fillet(corner: Floats, before: Floats, after: Floats, radius: float) -> Piece:
    back = setback(before, after, radius)
    inward = unit(after - (after @ before) * before)
    return arc(corner - back * before, before, inward, radius, 2 * np.arctan(back / radius))


def joints(pieces: Sequence[Piece]) -> Floats:
    """The distance along the path at its start and at the end of each piece."""
    return np.cumsum([0.0, *(piece.length for piece in pieces)])


def along(pieces: Sequence[Piece], distances: Floats) -> tuple[Floats, Floats]:
    """Points and tangents. The first and the last piece go on beyond the path's ends."""
    starts = joints(pieces)[:-1]
    which = np.searchsorted(starts[1:], distances)
    points, tangents = np.empty((2, len(distances), 3))
    for k, piece in enumerate(pieces):
        points[which == k], tangents[which == k] = piece.at(distances[which == k] - starts[k])
    return points, tangents

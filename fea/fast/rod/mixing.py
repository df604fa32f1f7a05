"""Anderson's acceleration of the corrections.

The stiffness at rest misjudges a few modes of a strongly bent cell, and of turns that are stacked solid.
The corrections then overshoot. The mean of the last few that leaves the least work does not.
"""

from dataclasses import dataclass

import numpy as np

from fea.fast.anderson import least_shares
from fea.fast.rod.balance import Defects
from geometry.mesh import Floats


@dataclass(frozen=True, eq=False)
class Correction:
    defects: Defects  # with it
    loads: Floats  # what was out of balance
    response: Floats

    @property
    def work(self) -> float:
        return abs(float(self.loads @ self.response))


def mixed(corrections: list[Correction]) -> Defects:
    works = np.array([[one.loads @ other.response for other in corrections] for one in corrections])
    if len(corrections) == 1 or not works.diagonal().all():
        return corrections[-1].defects
    shares = least_shares(works, damping=1e-6)
    parts = zip(*(vars(correction.defects).values() for correction in corrections), strict=True)
    return Defects(*(np.tensordot(shares, part, 1) for part in parts))

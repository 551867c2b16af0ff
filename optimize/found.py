"""What a search has found so far, for many problems at once."""

from dataclasses import dataclass
from typing import Self

import numpy as np


@dataclass
class Found:
    points: np.ndarray
    """A column for each problem, with rows as in `Layout`."""
    scores: np.ndarray
    settled: np.ndarray
    """Whether Newton's method came to rest at the point."""

    @classmethod
    def nothing(cls, points: np.ndarray) -> Self:
        return cls(points.copy(), np.full(points.shape[1], np.inf), np.zeros(points.shape[1], dtype=bool))

    def __getitem__(self, columns: np.ndarray) -> "Found":
        return Found(self.points[:, columns], self.scores[columns], self.settled[columns])

    def __setitem__(self, columns: np.ndarray | slice, other: "Found") -> None:
        self.points[:, columns], self.scores[columns], self.settled[columns] = other.points, other.scores, other.settled

    def improve(self, owners: np.ndarray, candidates: "Found") -> None:
        """Give each problem the first of its lowest candidates, if that is lower than what it has."""
        order = np.lexsort((candidates.scores, owners))
        lowest = order[np.diff(owners[order], prepend=-1) != 0]
        better = lowest[candidates.scores[lowest] < self.scores[owners[lowest]]]
        self[owners[better]] = candidates[better]

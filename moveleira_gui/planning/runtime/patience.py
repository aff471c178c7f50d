"""The one rule by which a search gives up: it has gone too long without a gain."""

import math

from moveleira_gui.planning.runtime.budget import Budget


class Patience:
    """A count of the work and the tries that a search has spent since its last gain."""

    def __init__(self, budget: Budget) -> None:
        self._budget, self.gained_at, self._tries = budget, budget.work, 0

    def note(self, *, gained: bool) -> None:
        """Count one try, or start both counts again if it gained."""
        self._tries += 1
        if gained:
            self.gained_at, self._tries = self._budget.work, 0

    def lasts(self, *, work: float = math.inf, tries: float = math.inf) -> bool:
        """Return whether the work and the tries since the last gain are within these limits."""
        return self._budget.work - self.gained_at <= work and self._tries < tries

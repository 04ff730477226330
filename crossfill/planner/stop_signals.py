"""How the scheduler tells a part's jobs to end."""

import numpy as np

from crossfill.planner.exact.cbc import Cbc


class Signals:
    """Kernels poll the flags, and CBC is killed."""

    def __init__(self) -> None:
        self.stop = np.zeros(1, bool)
        """Look no further, but finish what was found."""
        self.hurry = np.zeros(1, bool)
        """Finish it any quick way."""
        self.cbc = Cbc()

    def wind_down(self, hung_after: float | None = None) -> None:
        self.stop[0] = True
        self.cbc.cancel(hung_after)

    def abort(self) -> None:
        self.hurry[0] = True
        self.wind_down()

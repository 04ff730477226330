"""The most that the proposed stock may be worth."""

import math
from dataclasses import dataclass

from crossfill.errors import InputError


@dataclass(frozen=True)
class Cap:
    """An amount of money, or a share of what today's levels are worth."""

    amount: float = 1.0
    of_today: bool = True

    @classmethod
    def parse(cls, text: str) -> "Cap":
        """Read `250000`, `80%` or `none`."""
        text = text.strip()
        if text.lower() == "none":
            return cls(math.inf, of_today=False)
        try:
            number = float(text.removesuffix("%"))
        except ValueError:
            number = math.nan
        if not number >= 0:
            raise InputError(
                f"--max-stock-value is {text!r}. Give an amount such as 250000, a share of "
                "today's stock value such as 80%, or none."
            )
        return cls(number / 100) if text.endswith("%") else cls(number, of_today=False)

    def value(self, today: float) -> float:
        """The cap in money, given what today's levels are worth."""
        return self.amount * today if self.of_today else self.amount

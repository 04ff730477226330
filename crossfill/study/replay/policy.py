"""How DCs replenish from the supplier, and the stock that follows from it."""

from collections import deque
from dataclasses import dataclass

import numpy as np

from crossfill.errors import InputError
from crossfill.study.replay.grid import Stock


@dataclass(frozen=True)
class Policy:
    """The default is the paper's day. Time is counted in the nights of the replay."""

    review_every: int = 1
    """DCs order on every so many nights."""
    reorder_point: float = 1.0
    """A DC orders only once stock − backlog + open orders is at most this share of its level."""
    lead_time: int = 1
    """An order arrives on the morning so many nights later."""
    lost_sales: bool = False
    """Units that are short are lost, instead of waiting for the supplier."""

    def __post_init__(self) -> None:
        if self.review_every < 1 or self.lead_time < 1:
            raise InputError("The review period and the lead time must be at least 1 night.")
        if not 0 <= self.reorder_point <= 1:
            raise InputError("The reorder point is a share of the level, from 0 to 1.")

    @property
    def refills_daily(self) -> bool:
        """Whether no DC ever starts a day below its level, after the first."""
        return (self.review_every, self.reorder_point, self.lead_time) == (1, 1, 1)

    def __str__(self) -> str:
        when = "every night" if self.review_every == 1 else f"every {self.review_every} nights"
        if self.reorder_point < 1:
            when += f" once stock is down to {self.reorder_point * 100:g}% of it"
        lead_time = f"{self.lead_time} night{'s' if self.lead_time > 1 else ''}"
        shortages = "lost" if self.lost_sales else "backordered"
        return f"Order up to the level {when}, lead time {lead_time}, shortages {shortages}."


@dataclass
class Units:
    """Where a replay's units came from and went, over the whole network.

    opening_stock + delivered = supplied + supplied_late + closing_stock
    demand = supplied + supplied_late + lost + closing_backlog
    opening_on_order + replenishment = delivered + closing_on_order
    """

    opening_stock: int = 0
    opening_on_order: int = 0
    replenishment: int = 0
    delivered: int = 0
    demand: int = 0
    supplied: int = 0
    supplied_late: int = 0
    lost: int = 0
    closing_stock: int = 0
    closing_backlog: int = 0
    closing_on_order: int = 0


class Ledger:
    """Stock, backlog and open orders of every position, from one night to the next."""

    def __init__(self, opening: Stock, policy: Policy) -> None:
        self.policy, self.levels = policy, opening.levels
        self.on_hand = opening.on_hand
        self.backlog = np.zeros_like(self.on_hand)
        self.on_order = np.zeros_like(self.on_hand)
        self.units = Units(opening_stock=int(self.on_hand.sum()))
        self._arrivals: deque[tuple[int, np.ndarray]] = deque()
        self._nights = 0
        if opening.on_order is not None:
            # The extract does not say when it is due, so it comes with the first night's order.
            self.on_order = opening.on_order
            self._arrivals.append((policy.lead_time, opening.on_order))
            self.units.opening_on_order = int(opening.on_order.sum())

    def open_day(self) -> None:
        """Take in the deliveries that are due. The backlog has first call on the stock."""
        while self._arrivals and self._arrivals[0][0] <= self._nights:
            _, delivery = self._arrivals.popleft()
            self.on_hand = self.on_hand + delivery
            self.on_order = self.on_order - delivery
            self.units.delivered += int(delivery.sum())
        late = np.minimum(self.on_hand, self.backlog)
        self.on_hand = self.on_hand - late
        self.backlog = self.backlog - late
        self.units.supplied_late += int(late.sum())

    def close_night(self, demand: np.ndarray, net_received: np.ndarray) -> None:
        """Supply the day's demand after the trucks have run, then order from the supplier."""
        policy, units = self.policy, self.units
        available = self.on_hand + net_received
        supplied = np.minimum(demand, available)
        self.on_hand = available - supplied
        if policy.lost_sales:
            units.lost += int((demand - supplied).sum())
        else:
            self.backlog = self.backlog + demand - supplied
        if (self._nights + 1) % policy.review_every == 0:
            position = self.on_hand - self.backlog + self.on_order
            due = position <= policy.reorder_point * self.levels + 1e-9
            order = np.where(due, self.levels - position, 0)
            self._arrivals.append((self._nights + policy.lead_time, order))
            self.on_order = self.on_order + order
            units.replenishment += int(order.sum())
        self._nights += 1
        units.demand += int(demand.sum())
        units.supplied += int(supplied.sum())
        units.closing_stock = int(self.on_hand.sum())
        units.closing_backlog = int(self.backlog.sum())
        units.closing_on_order = int(self.on_order.sum())

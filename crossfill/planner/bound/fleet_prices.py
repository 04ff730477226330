"""Prices each DC's fleet so that the relaxation asks for no more trucks than the DC has."""

from typing import NamedTuple

from crossfill.compiling import inlined, kernel
from crossfill.planner.kernel_input import Network
from crossfill.planner.problem import Amounts, Counts

ROUNDS = 3
HALVINGS = 20


class Demand(NamedTuple):
    """By lane: how its trucks, and the end that sends them, answer to the fleets' prices."""

    worth: Amounts
    """The sum of its one to five most pressing needs, less a truck's cost."""
    stiffness: Amounts
    """By how much each truck relieves a need."""
    fewest: Counts
    most: Counts
    reluctance: Amounts
    """The difference in price that moves all its trucks to the other end."""
    first_end_share: Amounts


@inlined
def _answer(network: Network, demand: Demand, price: Amounts, lane: int) -> tuple[float, float]:
    """The lane's trucks at these prices, and the share of them that its first end sends."""
    first, second = price[network.origin[2 * lane]], price[network.origin[2 * lane + 1]]
    share = demand.first_end_share[lane] + (second - first) / demand.reluctance[lane]
    share = min(max(share, 0.0), 1.0)
    charge, trucks = share * first + (1 - share) * second, float(demand.fewest[lane])
    for count in range(1, 6):
        relief = count * demand.stiffness[lane]
        trucks = max(trucks, (demand.worth[lane, count - 1] - charge) / relief)
    return min(trucks, demand.most[lane]), share


@inlined
def _is_overdrawn(network: Network, demand: Demand, price: Amounts, dc: int) -> bool:
    sent = 0.0
    for place in range(network.inbound_start[dc], network.inbound_start[dc + 1]):
        leg = network.inbound[place]
        trucks, share = _answer(network, demand, price, leg >> 1)
        sent += trucks * (share if leg & 1 else 1 - share)
    return sent > network.fleet[dc] + 1e-6


@kernel
def clear_fleets(network: Network, demand: Demand, price: Amounts, trucks: Amounts) -> None:
    """Give one DC after another the lowest price that its fleet can meet, up to about double.

    Writes the prices, the trucks by lane and the first ends' shares.
    """
    for _ in range(ROUNDS):
        for dc in range(len(price)):
            low, high = 0.0, 2 * price[dc] + network.money_scale
            price[dc] = 0.0
            if _is_overdrawn(network, demand, price, dc):
                for _ in range(HALVINGS):
                    price[dc] = middle = (low + high) / 2
                    if _is_overdrawn(network, demand, price, dc):
                        low = middle
                    else:
                        high = middle
    for lane in range(len(trucks)):
        trucks[lane], demand.first_end_share[lane] = _answer(network, demand, price, lane)

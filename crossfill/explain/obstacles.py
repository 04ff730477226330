"""Finds what stands between each remaining shortage and the network's surplus.

Each shortage is judged alone, against the plan as it is. Its units are matched with the surplus
that came nearest to filling them, in the order of `Reason`, and take that surplus's obstacle.
"""

import math

import numpy as np

from crossfill.compiling import kernel, subroutine
from crossfill.explain.plan_arrays import REASONS, Arcs, Items, Reason, Search, Stock
from crossfill.explain.reach import PLENTY, best_new_truck, nearest_donor, room

SLACK = 1e-9


def find_obstacles(
    stock: Stock, items: Items, arcs: Arcs, region: np.ndarray, handling: float, longest: int
) -> np.ndarray:
    """The units for each reason, with a row for each position that is still short."""
    units = np.zeros((np.count_nonzero(stock.shortage_after), REASONS), np.int64)
    sizes = (*[len(region)] * 6, len(arcs.source), REASONS)
    search = Search(*(np.zeros(size, np.int64) for size in sizes))
    if len(units):
        _match_all(stock, items, arcs, search, region, handling, longest, units)
    return units


@kernel
def _match_all(
    stock: Stock,
    items: Items,
    arcs: Arcs,
    search: Search,
    region: np.ndarray,
    handling: float,
    longest: int,
    units: np.ndarray,
) -> None:
    number = 0
    for item in range(len(items.case_pack)):
        for row in range(stock.first[item], stock.first[item + 1]):
            short = min(stock.shortage_after[row], stock.shortage_before[row])
            if short < stock.shortage_after[row]:  # Only a send leaves a position shorter.
                units[number, Reason.OVERRIDE.value] = stock.shortage_after[row] - short
            if short and stock.frozen[row]:
                units[number, Reason.FROZEN.value] = short
            elif short:
                if not items.fits_a_truck[item]:
                    surplus = 0
                    for other in range(stock.first[item], stock.first[item + 1]):
                        surplus += stock.surplus_before[other]
                    units[number, Reason.TOO_BIG.value] = min(short, surplus)
                    short -= min(short, surplus)
                else:
                    found = units[number]
                    short = _match_spare(
                        stock, items, arcs, search, item, row, handling, longest, short, found
                    )
                    if short:
                        short = _match_rest(
                            stock, items, arcs, search, item, row, region, longest, short, found
                        )
                units[number, Reason.NO_SURPLUS.value] = short
            number += stock.shortage_after[row] > 0


@subroutine
def _match_spare(
    stock: Stock,
    items: Items,
    arcs: Arcs,
    search: Search,
    item: int,
    row: int,
    handling: float,
    longest: int,
    short: int,
    units: np.ndarray,
) -> int:
    """Match a shortage with the whole cases that are still free to move. Returns what is left."""
    case, penalty, here = items.case_pack[item], items.penalty[item], stock.dc[row]
    search.spare[:] = 0
    search.shelf[:] = 0
    spare = 0
    for other in range(stock.first[item], stock.first[item + 1]):
        if not stock.frozen[other]:
            free = max(stock.surplus_before[other] - stock.protected[other], 0)
            given = max(stock.shipped[other] - stock.received[other], 0)
            search.shelf[stock.dc[other]] = (stock.on_hand[other] - stock.shipped[other]) // case
            search.spare[stock.dc[other]] = max(free - given, 0) // case
            search.held[stock.dc[other]] = stock.held[other]
            spare += max(free - given, 0) // case

    booked_any = False
    level = 0
    while short and spare and level <= Reason.OVERRIDE.value:
        fills = min(short, case)
        paying = longest
        if level < Reason.NOT_WORTH_HANDLING.value and fills * penalty <= longest * case * handling:
            paying = math.ceil(fills * penalty / (case * handling) - SLACK) - 1 if penalty else 0
        donor = nearest_donor(items, arcs, search, item, here, level, paying)
        if donor < 0:
            level += 1
            continue
        legs = search.legs[donor]
        cases = min(max(short // case, 1), search.spare[donor])
        dc = donor
        while dc != here:
            arc = search.onward[dc]
            fitting = room(items, arcs, search, item, arc)
            cases = min(cases, search.shelf[dc], fitting if fitting else PLENTY)
            dc = arcs.target[arc]
        # Where fleets are limited, there may be a truck for each new leg but not for all.
        new_trucks, truckload, trucking, shared_fleet = 0, cases, 0.0, False
        dc = donor
        while dc != here:
            arc = search.onward[dc]
            if not room(items, arcs, search, item, arc):
                new_trucks += 1
                load, cost = best_new_truck(items, arcs, item, arc, cases)
                truckload, trucking = min(truckload, load), trucking + cost
                shared_fleet |= arcs.fleet_limited[arc] > 0
            search.booked[arc] += cases
            search.shelf[dc] -= cases
            dc = arcs.target[arc]
        booked_any = True
        search.spare[donor] -= cases
        spare -= cases

        reason = level
        if level == Reason.NOT_WORTH_HANDLING.value and penalty > legs * handling and fills < case:
            reason = Reason.LESS_THAN_CASE.value
        elif level < Reason.TRUCK_LIMIT.value and (new_trucks == 1 or not shared_fleet):
            gain = truckload * (fills * penalty - legs * case * handling)
            reason = Reason.PLANNER_STOPPED.value if gain > trucking * (1 + SLACK) else level
        units[reason] += cases * fills
        short -= cases * fills
    if booked_any:
        search.booked[:] = 0
    return short


@subroutine
def _match_rest(
    stock: Stock,
    items: Items,
    arcs: Arcs,
    search: Search,
    item: int,
    row: int,
    region: np.ndarray,
    longest: int,
    short: int,
    units: np.ndarray,
) -> int:
    """Match what `_match_spare` left with surplus that cannot move here. Returns what is left."""
    case, here = items.case_pack[item], stock.dc[row]
    surplus = search.surplus
    surplus[:] = 0
    for other in range(stock.first[item], stock.first[item + 1]):
        dc = stock.dc[other]
        surplus[Reason.NO_LANE.value] += search.spare[dc] * case * (region[dc] == region[here])
        search.spare[dc] = 0
        search.shelf[dc] = 0 if stock.frozen[other] else stock.on_hand[other] // case
    # With nothing spare the search finds no donor, and so visits every DC that could pass stock on.
    nearest_donor(items, arcs, search, item, here, Reason.OVERRIDE.value, longest)
    for other in range(stock.first[item], stock.first[item + 1]):
        dc, whole = stock.dc[other], stock.surplus_before[other]
        given = min(max(stock.shipped[other] - stock.received[other], 0), whole)
        free = max(whole - stock.protected[other], given)
        loose = (free - given) % case
        if region[dc] != region[here]:
            surplus[Reason.OTHER_REGION.value] += whole
        elif stock.frozen[other]:
            surplus[Reason.FROZEN.value] += whole
        elif search.legs[dc] < 0:
            surplus[Reason.NO_LANE.value] += given + loose + whole - free
        else:
            forced = min(given, stock.forced_out[other])
            surplus[Reason.OVERRIDE.value] += forced
            surplus[Reason.WENT_ELSEWHERE.value] += given - forced
            # Protection is the obstacle when it alone keeps the surplus from making up a case.
            completed = loose if loose + whole - free >= case else 0
            surplus[Reason.LESS_THAN_CASE.value] += loose - completed
            surplus[Reason.PROTECTED.value] += whole - free + completed
    kept = max(stock.received[row] - stock.shipped[row], 0)
    forced = min(kept, stock.forced_in[row])
    surplus[Reason.OVERRIDE.value] -= forced
    surplus[Reason.WENT_ELSEWHERE.value] -= kept - forced
    for reason in range(REASONS):
        matched = min(short, max(surplus[reason], 0))
        units[reason] += matched
        short -= matched
    return short

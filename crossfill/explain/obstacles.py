"""Finds what stands between each remaining shortage and the network's surplus.

Each shortage is judged alone, against the plan as it is. Its units are matched with the surplus
that came nearest to filling them, in the order of `Reason`, and take that surplus's obstacle.
"""

import math

import numpy as np

from crossfill.compiling import kernel, subroutine
from crossfill.explain.arrays import REASONS, Arcs, Items, Reason, Search, Stock

SLACK = 1e-9
PLENTY = 1 << 40


def find_obstacles(
    stock: Stock, items: Items, arcs: Arcs, region: np.ndarray, handling: float, longest: int
) -> np.ndarray:
    """The units for each reason, with a row for each position that is still short."""
    units = np.zeros((np.count_nonzero(stock.shortage_after), REASONS), np.int64)
    sizes = (*[len(region)] * 5, len(arcs.source), REASONS)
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
            short = stock.shortage_after[row]
            if short and stock.frozen[row]:
                units[number, Reason.FROZEN.value] = short
            elif short:
                if max(items.case_volume[item], items.case_weight[item]) > 1 + SLACK:
                    surplus = 0
                    for other in range(stock.first[item], stock.first[item + 1]):
                        surplus += stock.surplus_before[other]
                    units[number, Reason.TOO_BIG.value] = min(short, surplus)
                    short -= min(short, surplus)
                else:
                    found = units[number]
                    short = _match_spare(
                        stock, items, arcs, search, item, row, handling, longest, found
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
            search.spare[stock.dc[other]] = (free - given) // case
            spare += (free - given) // case

    short = stock.shortage_after[row]
    booked_any = False
    level = 0
    while short and spare and level <= Reason.NOT_WORTH_HANDLING.value:
        fills = min(short, case)
        paying = longest
        if level < Reason.NOT_WORTH_HANDLING.value and fills * penalty <= longest * case * handling:
            paying = math.ceil(fills * penalty / (case * handling) - SLACK) - 1 if penalty else 0
        donor = _nearest_donor(items, arcs, search, item, here, level, paying)
        if donor < 0:
            level += 1
            continue
        legs = search.legs[donor]
        cases = min(max(short // case, 1), search.spare[donor])
        dc = donor
        while dc != here:
            arc = search.onward[dc]
            room = _room(items, arcs, search, item, arc)
            cases = min(cases, search.shelf[dc], room if room else PLENTY)
            dc = arcs.target[arc]
        # Where fleets are limited, there may be a truck for each new leg but not for all.
        new_trucks, trucking, shared_fleet = 0, 0.0, False
        dc = donor
        while dc != here:
            arc = search.onward[dc]
            if not _room(items, arcs, search, item, arc):
                new_trucks += 1
                trucking += arcs.round_trip_cost[arc]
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
            size = max(items.case_volume[item], items.case_weight[item], 1 / PLENTY)
            truckload = min(cases, int(1 / size + SLACK))
            if truckload * (fills * penalty - legs * case * handling) > trucking + SLACK:
                reason = Reason.PLANNER_STOPPED.value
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
    _nearest_donor(items, arcs, search, item, here, Reason.NOT_WORTH_HANDLING.value, longest)
    for other in range(stock.first[item], stock.first[item + 1]):
        dc, whole = stock.dc[other], stock.surplus_before[other]
        free = max(whole - stock.protected[other], 0)
        given = max(stock.shipped[other] - stock.received[other], 0)
        loose = (free - given) % case
        if region[dc] != region[here]:
            surplus[Reason.OTHER_REGION.value] += whole
        elif stock.frozen[other]:
            surplus[Reason.FROZEN.value] += whole
        elif search.legs[dc] < 0:
            surplus[Reason.NO_LANE.value] += given + loose + whole - free
        else:
            surplus[Reason.WENT_ELSEWHERE.value] += given
            # Protection is the obstacle when it alone keeps the surplus from making up a case.
            completed = loose if loose + whole - free >= case else 0
            surplus[Reason.LESS_THAN_CASE.value] += loose - completed
            surplus[Reason.PROTECTED.value] += whole - free + completed
    surplus[Reason.WENT_ELSEWHERE.value] -= stock.received[row] - stock.shipped[row]
    for reason in range(REASONS):
        matched = min(short, max(surplus[reason], 0))
        units[reason] += matched
        short -= matched
    return short


@subroutine
def _nearest_donor(
    items: Items, arcs: Arcs, search: Search, item: int, here: int, level: int, longest: int
) -> int:
    """The DC with a spare case that is the fewest legs away, or -1. `onward` leads from it."""
    search.legs[:] = -1
    search.legs[here] = 0
    search.queue[0] = here
    done, queued = 0, 1
    while done < queued and search.legs[search.queue[done]] < longest:
        dc = search.queue[done]
        done += 1
        for arc in range(arcs.first[dc], arcs.first[dc + 1]):
            source = arcs.source[arc]
            if search.legs[source] >= 0:
                continue
            if level < Reason.TRUCK_LIMIT.value:
                runs = arcs.trucks[arc] > 0
                may_add = arcs.can_add[arc] and level >= (
                    Reason.TRUCKS_FULL.value if runs else Reason.NOT_WORTH_TRUCK.value
                )
                if not (may_add or (runs and _room(items, arcs, search, item, arc))):
                    continue
            search.legs[source] = search.legs[dc] + 1
            search.onward[source] = arc
            if search.shelf[source] > 0:
                if search.spare[source] > 0:
                    return source
                search.queue[queued] = source
                queued += 1
    return -1


@subroutine
def _room(items: Items, arcs: Arcs, search: Search, item: int, arc: int) -> int:
    """The cases that still fit on the trucks that run along an arc."""
    if not arcs.trucks[arc]:
        return 0
    by_volume = (arcs.volume_left[arc] + SLACK) / max(items.case_volume[item], SLACK / PLENTY)
    by_weight = (arcs.weight_left[arc] + SLACK) / max(items.case_weight[item], SLACK / PLENTY)
    return max(int(max(min(by_volume, by_weight, PLENTY), 0)) - search.booked[arc], 0)

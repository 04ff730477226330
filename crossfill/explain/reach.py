"""How far a case can get: the room along an arc, the truck to add, and the nearest surplus."""

from crossfill.compiling import subroutine
from crossfill.explain.plan_arrays import Arcs, Items, Reason, Search

PLENTY = 1 << 40


@subroutine
def nearest_donor(
    items: Items, arcs: Arcs, search: Search, item: int, here: int, level: int, longest: int
) -> int:
    """The DC with a spare case that is the fewest legs away, or -1. `onward` leads from it."""
    search.legs[:] = -1
    search.legs[here] = 0
    search.queue[0] = here
    done, queued = 0, 1
    overruled = level < Reason.OVERRIDE.value
    while done < queued and search.legs[search.queue[done]] < longest:
        dc = search.queue[done]
        done += 1
        for arc in range(arcs.first[dc], arcs.first[dc + 1]):
            source = arcs.source[arc]
            if search.legs[source] >= 0 or (overruled and arcs.closed[arc]):
                continue
            if level < Reason.TRUCK_LIMIT.value and not room(items, arcs, search, item, arc):
                runs = arcs.rides.first[arc] < arcs.rides.first[arc + 1]
                needed = Reason.TRUCKS_FULL.value if runs else Reason.NOT_WORTH_TRUCK.value
                if level < needed or not best_new_truck(items, arcs, item, arc, PLENTY)[0]:
                    continue
            search.legs[source] = search.legs[dc] + 1
            search.onward[source] = arc
            if search.shelf[source] > 0 and not (overruled and search.held[source]):
                if search.spare[source] > 0:
                    return source
                search.queue[queued] = source
                queued += 1
    return -1


@subroutine
def room(items: Items, arcs: Arcs, search: Search, item: int, arc: int) -> int:
    """The cases that still fit on the trucks that serve an arc, each truck taken alone."""
    rides, cases = arcs.rides, 0
    for ride in range(rides.first[arc], rides.first[arc + 1]):
        cases += _cases_in(items, item, rides.volume_left[ride], rides.weight_left[ride])
    return max(cases - search.booked[arc], 0)


@subroutine
def best_new_truck(items: Items, arcs: Arcs, item: int, arc: int, cases: int) -> tuple[int, float]:
    """The load and cost of the spare truck that is cheapest for each case, or a load of 0."""
    trucks, load, cost = arcs.new_trucks, 0, 0.0
    for truck in range(trucks.first[arc], trucks.first[arc + 1]):
        takes = min(cases, _cases_in(items, item, trucks.volume[truck], trucks.weight[truck]))
        if takes and (not load or trucks.cost[truck] * load < cost * takes):
            load, cost = takes, trucks.cost[truck]
    return load, cost


@subroutine
def _cases_in(items: Items, item: int, volume: float, weight: float) -> int:
    by_volume = volume / items.case_volume[item] if items.case_volume[item] else PLENTY
    by_weight = weight / items.case_weight[item] if items.case_weight[item] else PLENTY
    return int(max(min(by_volume, by_weight, PLENTY), 0))

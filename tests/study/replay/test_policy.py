"""One DC with a level of 10, so that each policy can be followed on paper."""

import numpy as np
import pytest

from crossfill.errors import InputError
from crossfill.study.replay.grid import Stock
from crossfill.study.replay.policy import Ledger, Policy


def ledger_at(on_hand, policy):
    return Ledger(Stock(*(np.array([[units]]) for units in (on_hand, 10, 0))), policy)


def mornings(policy, demands, on_hand=10):
    """Stock less backlog on each morning."""
    ledger, seen = ledger_at(on_hand, policy), []
    for demand in demands:
        ledger.open_day()
        seen.append((ledger.on_hand - ledger.backlog).item())
        ledger.close_night(np.array([[demand]]), np.array([[0]]))
    return seen


@pytest.mark.parametrize(
    ("policy", "expected"),
    [
        (Policy(), [10, 10, 10, 10, 10]),
        (Policy(review_every=3), [10, 6, -7, 10, 7]),
        (Policy(review_every=3, lost_sales=True), [10, 6, 0, 10, 7]),
        (Policy(reorder_point=0.5), [10, 6, 10, 8, 10]),
        (Policy(lead_time=2), [10, 6, -3, 8, 7]),
        (Policy(lead_time=2, lost_sales=True), [10, 6, 4, 8, 7]),
    ],
)
def test_stock_on_each_morning(policy, expected):
    assert mornings(policy, [4, 13, 2, 3, 0]) == expected


def test_stock_above_the_level_runs_down_and_is_not_sent_back():
    assert mornings(Policy(), [4, 4, 4, 4], on_hand=20) == [20, 16, 12, 10]


def test_the_rest_of_a_received_case_goes_to_the_backlog():
    ledger = ledger_at(0, Policy(lead_time=5))
    ledger.close_night(np.array([[3]]), np.array([[0]]))
    ledger.close_night(np.array([[4]]), np.array([[6]]))
    ledger.open_day()
    assert (ledger.on_hand.item(), ledger.backlog.item(), ledger.units.supplied_late) == (0, 1, 2)


@pytest.mark.parametrize(
    "fields", [{"review_every": 0}, {"lead_time": 0}, {"reorder_point": float("nan")}]
)
def test_an_impossible_policy_is_refused(fields):
    with pytest.raises(InputError):
        Policy(**fields)

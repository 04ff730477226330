"""What the terminal says of a night."""

from dataclasses import replace

from crossfill.cli.summary import summarize
from tests.networks import night, paper_example
from tests.plans import paper_result, result_of, result_with
from tests.report.nights import bounded, tour_night


def test_round_trips_are_counted_by_lane():
    summary = summarize(paper_result())
    assert "Trucks     2 on 1 lane, carrying 40 units of 2 SKUs\n" in summary
    assert "1,520.00 (46.1%): operating cost 1,780.00, against 3,300.00" in summary
    assert "Overrides" not in summary


def test_types_and_tours_are_counted_and_their_weak_proof_is_owned_up_to():
    result = bounded(tour_night(), 1000)
    assert "3 (1 lorry, 2 van) on 1 tour and 2 round trips, carrying" in summarize(result)
    assert "proof is weaker" not in summarize(result)
    result = replace(result, parts=(replace(result.parts[0], has_tours=True),))
    assert "With tours the proof is weaker" in summarize(result)


def test_an_empty_plan_says_why():
    result = result_of(paper_example(trucks={"window_hours": 3}))
    assert "Trucks     none. No lane fits the window" in summarize(result)


def test_a_send_that_does_not_pay_is_named_as_the_cause():
    inputs = night(
        lanes=[("A", "B", 1, 10)],
        inventory=[("A", "x", 5)],
        orders=[],
        overrides=[("send", "A", "B", "x", 2)],
    )
    summary = summarize(result_with(inputs, ("AB", [("A", "B", "x", 2)])))
    assert "-12.00 (the sends cost more than the trucks save)" in summary
    assert summary.endswith("Overrides  1 send")

from crossfill.flows.attempt.backfill_tally import Tally
from tests.flows.support import day


def test_a_problem_that_many_nights_share_takes_one_line():
    tally = Tally([day(number) for number in range(20)])
    for date in tally.dates:
        tally.note_problems(date, ["A new DC.", *["A wide gap."] * (date in (day(1), day(3)))])
    assert tally.problems == [
        "20 nights from 2026-03-02 to 2026-03-21: A new DC.",
        "2026-03-03, 2026-03-05: A wide gap.",
    ]

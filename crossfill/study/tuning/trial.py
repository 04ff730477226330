"""Replays three sets of levels on nights that none of them was learned from."""

import datetime
import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass

from crossfill.night.inputs import NightInputs
from crossfill.study.progress_line import OnProgress
from crossfill.study.replay.grid import Stock
from crossfill.study.replay.outcome import Replay, planning_warnings
from crossfill.study.replay.policy import Policy
from crossfill.study.replay.replayer import Replayer, replay_all
from crossfill.study.runner import Runner
from crossfill.study.tuning.proposal import Proposal

RULES = ("current", "newsvendor", "tuned")


@dataclass(frozen=True)
class Trial:
    """Each rule's levels replayed, with cross filling, on nights after those that it learned."""

    learned_from: list[datetime.date]
    replays: dict[str, Replay]
    without_cross_filling: Replay
    """The current levels with no trucks."""

    @property
    def tested_on(self) -> list[datetime.date]:
        return [night.business_date for night in self.replays["tuned"].nights]

    def cost(self, rule: str) -> float:
        """The rule's total cost over the tested nights."""
        return self.replays[rule].figures()["total_cost"]

    def warnings(self, max_stops: int) -> list[str]:
        """What speaks against trusting the tuned levels, or the costs."""
        warnings = planning_warnings(list(self.replays.values()), max_stops)
        pairs = zip(self.replays["current"].nights, self.replays["tuned"].nights, strict=True)
        gains = [current.kpis.total_cost - tuned.kpis.total_cost for current, tuned in pairs]
        gain = math.fsum(gains)
        noise = statistics.stdev(gains) * math.sqrt(len(gains)) if len(gains) > 1 else math.inf
        if gain < -0.005:
            warnings.append("On the test's nights, the tuned levels cost more than today's.")
        elif 0.005 < gain < 2 * noise:
            warnings.append(
                "The gain over today's levels may be chance: it is within two standard errors of "
                "none. Test on more nights."
            )
        return warnings


def try_out(
    proposal: Proposal,
    learned_from: Sequence[NightInputs],
    nights: Sequence[NightInputs],
    runner: Runner,
    on_progress: OnProgress,
) -> Trial:
    """Replay the nights under the default policy, starting with stock at each set of levels."""
    stocks = [
        Stock(levels, levels, proposal.today.protected)
        for levels in (proposal.today.levels, proposal.newsvendor, proposal.tuned)
    ]
    replayers = [Replayer(nights, stock, Policy(), runner) for stock in stocks]
    replayers.append(Replayer(nights, stocks[0], Policy(), runner, cross_filling=False))
    jobs = [(replayer, range(len(nights))) for replayer in replayers]
    *replays, without = replay_all(jobs, "Testing the levels", on_progress)
    dates = [night.business_date for night in learned_from]
    return Trial(dates, dict(zip(RULES, replays, strict=True)), without)

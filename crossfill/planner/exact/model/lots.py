"""Cuts for flows of a few cases: a group of DCs cannot be filled by lots that do not add up.

A column for each size of lot lets a group's balance be rounded. With whole cases,
Σ lots in − Σ lots out + left short ≥ need gives, for each ratio q below 1, the Chvátal–Gomory cut
Σ ⌈q · lot in⌉ + Σ ⌈−q · lot out⌉ + left short ≥ ⌈q · need⌉.
"""

from dataclasses import dataclass

import numpy as np

from crossfill.planner.arrays import Amounts, Counts, Flags
from crossfill.planner.exact.program import Cut

LARGEST_GROUP = 6
CUTS_A_ROUND = 50


@dataclass(frozen=True)
class LotCuts:
    """One SKU's lots, each a column that is 1 if a flow has just so many cases."""

    column: Counts
    cases: Counts
    origin: Counts
    destination: Counts
    need: Counts
    """By DC: the shortage less the surplus."""
    short: Counts
    short_dc: Counts

    def violated_by(self, values: Amounts) -> list[Cut]:
        """The deepest cut of each group, for the groups that have the deepest."""
        largest, on = int(self.cases.max()), np.flatnonzero(values[self.column] > 1e-7)
        groups = self._groups(on, values[self.column[on]])
        ratios = np.array(np.triu_indices(largest + 2, 1))
        above, below = ratios[:, (np.gcd(*ratios) == 1) & (ratios[0] > 0), None]
        rounded = -(-above * np.arange(-largest, largest + 1) // below)
        needs = -(-above * (groups @ self.need) // below).T
        inward = groups[:, self.destination].astype(np.int8) - groups[:, self.origin]
        by_size = np.zeros((len(groups), 2 * largest + 1))
        places = (np.arange(len(groups))[:, None], largest + inward[:, on] * self.cases[on])
        np.add.at(by_size, places, values[self.column[on]])
        left_short = groups[:, self.short_dc] @ values[self.short]
        excess = needs - by_size @ rounded.T - left_short[:, None]
        depth = excess / np.sqrt((rounded**2).mean(axis=1))
        depth = (depth / np.sqrt(1 + np.count_nonzero(inward, axis=1))[:, None]).round(9)
        cuts = []
        for group in np.argsort(-depth.max(axis=1), kind="stable")[:CUTS_A_ROUND]:
            ratio, short = depth[group].argmax(), self.short[groups[group, self.short_dc]]
            if excess[group, ratio] > 1e-3:
                weight = rounded[ratio, largest + inward[group] * self.cases]
                columns = np.append(self.column[weight != 0], short)
                weights = np.append(weight[weight != 0], np.ones(len(short)))
                cuts.append(Cut(columns, -weights, -float(needs[group, ratio])))
        return cuts

    def _groups(self, lots: Counts, amounts: Amounts) -> Flags:
        """By group and DC: single DCs, linked pairs grown DC by DC, and what each leaves out."""
        linked = np.zeros((len(self.need),) * 2)
        np.add.at(linked, (self.origin[lots], self.destination[lots]), amounts)
        linked += linked.T
        found = [np.eye(len(linked), dtype=bool)]
        group, dc = np.nonzero(np.triu(linked))
        for _ in range(LARGEST_GROUP - 1):
            grown = np.unique(found[-1][group] | found[0][dc], axis=0)
            group, dc = np.arange(len(grown)), (grown @ linked * ~grown).round(9).argmax(axis=1)
            found.append(grown)
        return np.unique(np.concatenate([*found, ~np.concatenate(found)]), axis=0)

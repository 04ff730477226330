"""What a cluster's worker runs. It needs the planner and nothing else."""

from collections.abc import Sequence

from crossfill.planner import Options, Planning, Problem, Solution


def solve_all(problems: Sequence[Problem], options: Options) -> list[Solution]:
    """Solve the problems within one time limit."""
    with Planning(problems, options) as planning:
        return [planning.solution(number) for number in range(len(problems))]

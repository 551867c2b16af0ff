"""A claim about whole numbers may fail between them. Cases in which the facts can be rounded leave those gaps out."""

from collections.abc import Iterator
from itertools import combinations

from lotproof.symbolic.prover.sampling import is_plausible, points, values
from lotproof.symbolic.recheck.statement import Obligation, Statement, obligations
from lotproof.symbolic.recheck.trees import Tree

_MAX_SPLITS = 4
_MAX_TRIED = 8


def plausible_cases(statement: Statement) -> tuple[list[Tree], list[Obligation]]:
    """Splits that leave every obligation looking true, if there are any, and the obligations that they leave."""
    plain = obligations(statement)
    splits: list[Tree] = []
    tasks = plain
    for _ in range(_MAX_SPLITS if statement.whole else 0):
        if not _doubtful(tasks):
            break
        fresh = [tree for tree in _candidates(statement, _doubtful(tasks)) if tree not in splits][:_MAX_TRIED]
        if not fresh:
            break
        tried = (([*splits, tree], obligations(statement, [*splits, tree])) for tree in fresh)
        splits, tasks = min(tried, key=lambda option: len(_doubtful(option[1])))
    return ([], plain) if splits and _doubtful(tasks) else (splits, tasks)


def _doubtful(tasks: list[Obligation]) -> list[Obligation]:
    return [task for task in tasks if not is_plausible(task.goal)]


def _candidates(statement: Statement, doubtful: list[Obligation]) -> Iterator[Tree]:
    for one, other in combinations(statement.whole, 2):
        yield ["add", ["var", one], ["mul", "-1", ["var", other]]]
    goal = doubtful[0].goal
    for variable in (x for x in goal.variables if x.name in statement.whole):
        failing = [point for point, value in zip(points(goal), values(goal, goal.term), strict=True) if not value > 0]
        places = {int(float(point[variable]) // 1) for point in failing if abs(point[variable]) < 10**9}
        for place in sorted(places or {0, 1, 2}, key=abs)[:3]:
            yield ["add", ["var", variable.name], str(-place)]

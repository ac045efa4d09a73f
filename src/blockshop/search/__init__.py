"""The search: dispatch, conflict repair and exact solving, around one owner of the best schedule."""

from blockshop.model.instance import Instance
from blockshop.model.result import Result
from blockshop.search.budget import Budget
from blockshop.search.incumbent import Incumbent
from blockshop.search.portfolio import search


def optimise(
    instance: Instance,
    *,
    time_limit: float | None,
    seed: int,
    workers: int | None,
    iterations: int | None = None,
    good_enough: int = 0,
) -> Result:
    """Search without the paper's algorithms, until there is a proof or a makespan of at most `good_enough`."""
    incumbent = Incumbent(instance, "free", Budget(time_limit, iterations), good_enough=good_enough)
    with incumbent.interruptible():
        search(incumbent, seed, workers or 2)
    return incumbent.result()

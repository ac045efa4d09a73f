"""Two flows on one resource: the pause that they need, and which pairs are worth a closer look."""

from collections.abc import Callable, Iterator

from blockshop.network.cycle.problem import Flow, Problem, Resource


def tight_pairs(
    problem: Problem, resource: Resource, rigidity: Callable[[Flow], int], room: int
) -> Iterator[tuple[Flow, Flow, int]]:
    """The pairs whose rigidities and pauses may come to more than `room`, and the pause that each needs."""
    flows = largest_first(problem, resource, rigidity)
    for place, one in enumerate(flows):
        for other in map(flows.__getitem__, range(place + 1, len(flows))):
            if rigidity(one) + rigidity(other) + 2 * longest_pause(problem, resource) <= room:
                break
            yield one, other, sure_pause(problem, resource, one, other)


def sure_pause(problem: Problem, resource: Resource, one: Flow, other: Flow) -> int:
    """The pause that is sure to be needed between any block of one flow and any of the other."""
    if resource.machine is not None:
        return problem.switching if one.transmitter != other.transmitter else 0
    differ = one.machines != other.machines if problem.whole else set(one.machines).isdisjoint(other.machines)
    return problem.tuning if differ else 0


def longest_pause(problem: Problem, resource: Resource) -> int:
    return problem.tuning if resource.machine is None else problem.switching


def largest_first(problem: Problem, resource: Resource, size: Callable[[Flow], int]) -> list[Flow]:
    return sorted((problem.flows[number] for number in resource.flows), key=size, reverse=True)

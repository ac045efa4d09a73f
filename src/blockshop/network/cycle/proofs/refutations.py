"""Quick arguments that streams cannot fit, in plain words. They use whole numbers of any size, and no search."""

import math
from collections.abc import Iterator
from itertools import chain

from blockshop.model.text import counted, printable
from blockshop.network.cycle.pairs import largest_first, longest_pause, sure_pause, tight_pairs
from blockshop.network.cycle.problem import Flow, Problem, Resource
from blockshop.network.cycle.proofs.windows import overloaded_window

_HOUR = 3600


def refutation(problem: Problem) -> str | None:
    """The simplest of the arguments that applies, if any does."""
    fullest_first = sorted(problem.resources, key=problem.work, reverse=True)
    arguments = _overload, _small_holes, _clashing_periods, _clashing_offsets, overloaded_window
    reasons = chain(
        chain.from_iterable(_alone(problem, flow) for flow in problem.flows),
        chain.from_iterable(argue(problem, resource) for argue in arguments for resource in fullest_first),
    )
    return next(reasons, None)


def _alone(problem: Problem, flow: Flow) -> Iterator[str]:
    blocks, window = problem.fewest_blocks(flow), flow.slack + flow.duration
    needed = blocks * flow.duration + (blocks - 1) * problem.tuning
    if problem.whole and blocks > 1:
        lasers = counted(problem.lasers, "laser")
        yield f"stream {printable(flow.name)} must go whole to {len(flow.machines)} channels, with only {lasers}"
    elif window < 0:
        yield f"stream {printable(flow.name)} is due {problem.time(-window)} before light can cross its fibres"
    elif needed > window:
        how = f"{problem.time(needed)} to send" + (f" in {blocks} parts" if blocks > 1 else "")
        sender = problem.transmitter_name(flow.transmitter)
        yield f"stream {printable(flow.name)} takes {sender} {how}, but its deadline leaves {problem.time(window)}"


def _overload(problem: Problem, resource: Resource) -> Iterator[str]:
    work, streams = problem.work(resource), problem.named(resource.flows)
    if work > problem.cycle:
        span = math.lcm(*(problem.flows[number].period for number in resource.flows))
        share = f"{100 * work / problem.cycle:.1f}".removesuffix(".0")
        share = "just over 100" if share == "100" else share
        needs = f"{problem.time(work * span // problem.cycle)} in every {problem.time(span)}, which is {share}%"
        needs = needs if span * problem.tick < _HOUR else f"{share}% of its time"
        yield f"{resource.name} needs {needs}, for {streams}"
        return
    settings = _fewest_settings(problem, resource)
    pauses = settings * longest_pause(problem, resource) if settings > 1 else 0
    if work + pauses > problem.cycle:
        yield (
            f"{resource.name} needs {problem.time(work + pauses)} in every {problem.time(problem.cycle)}: "
            f"{problem.time(work)} for {streams}, and {problem.time(pauses)} for {settings} retunings"
        )


def _fewest_settings(problem: Problem, resource: Resource) -> int:
    """How many transmitters a machine hears, or at least how many sets of machines a transmitter uses."""
    flows = [problem.flows[number] for number in resource.flows]
    if resource.machine is not None:
        return len({flow.transmitter for flow in flows})
    sets = {flow.machines for flow in flows}
    if problem.whole:
        return len(sets)
    # Each flow's set is a union of those used, and k sets have 2^k - 1 unions.
    return max(len(sets).bit_length(), math.ceil(len(set().union(*sets)) / problem.lasers))


def _small_holes(problem: Problem, resource: Resource) -> Iterator[str]:
    """Some packet of one flow must go between two of another."""
    longest_first = largest_first(problem, resource, lambda flow: flow.duration)
    for one in longest_first:
        hole = one.period + one.jitter - one.duration
        for other in longest_first:
            if other.duration + 2 * longest_pause(problem, resource) <= hole:
                break
            needed = other.duration + 2 * sure_pause(problem, resource, one, other)
            if other is not one and needed > hole:
                yield (
                    f"on {resource.name}, stream {printable(one.name)} leaves holes of {problem.time(hole)} at most, "
                    f"and stream {printable(other.name)} needs {problem.time(needed)}"
                    + " with retuning"
                    * (needed > other.duration)
                )


def _clashing_periods(problem: Problem, resource: Resource) -> Iterator[str]:
    """Two flows pass each other at every multiple of their periods' gcd, so both must fit in it, or give way."""
    least = math.gcd(*(problem.flows[number].period for number in resource.flows))
    for one, other, pause in tight_pairs(problem, resource, lambda flow: flow.duration - flow.jitter, least):
        step, needed = math.gcd(one.period, other.period), one.duration + other.duration + 2 * pause
        if needed > step + one.jitter + other.jitter:
            periods = f"{problem.time(one.period)} and {problem.time(other.period)}"
            jitter = f", and their limits allow only {problem.time(one.jitter + other.jitter)} of jitter"
            yield (
                f"{_both(one, other)} must meet on {resource.name}: periods of {periods} leave them "
                f"{problem.time(step)} to share, but they need {problem.time(needed)}"
                + " with retuning" * bool(pause)
                + jitter * bool(one.jitter + other.jitter)
            )


def _clashing_offsets(problem: Problem, resource: Resource) -> Iterator[str]:
    """Some packet of one flow and some packet of another meet, wherever in their windows they start."""
    for one, other, pause in tight_pairs(problem, resource, lambda flow: flow.duration - flow.slack, 0):
        if one.release is not None and other.release is not None:
            above, below = one.slack - other.duration - pause, one.duration + pause - other.slack
            if above + 1 + (other.release - one.release - above - 1) % math.gcd(one.period, other.period) < below:
                cause = "their offsets and deadlines leave no way to send one after the other"
                yield f"{_both(one, other)} must meet on {resource.name}: {cause}" + ", with retuning" * bool(pause)


def _both(one: Flow, other: Flow) -> str:
    return f"streams {printable(one.name)} and {printable(other.name)}"

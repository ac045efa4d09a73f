"""`plan`: traffic in, a transmit plan out."""

from collections.abc import Callable, Mapping
from typing import Literal

from blockshop.model.errors import InputError
from blockshop.model.schedule import Schedule, Splitting
from blockshop.network.hardware import Hardware, Tunable
from blockshop.network.plans import Plan
from blockshop.network.traffic import Traffic
from blockshop.network.units import Rate, Time


def is_least(rate: Rate) -> bool:
    """Whether a line rate is the word that asks for the least."""
    return isinstance(rate, str) and rate.strip().casefold() == "least"


def plan(
    traffic: Traffic,
    *,
    rate: Rate,
    receivers: Mapping[str, str] | None = None,
    channels: int | None = None,
    tuning: Time = 0,
    guard: Time = 0,
    overhead: int | str = 0,
    lasers: int | None = None,
    tunable: Tunable = "senders",
    senders: Mapping[str, str] | None = None,
    distances: Mapping[str, Time] | None = None,
    spacing: str | float | None = None,
    offsets: Literal["fixed", "free"] = "fixed",
    keep: Plan | None = None,
    algorithm: str = "auto",
    time_limit: float | None = 10.0,
    seed: int = 0,
    workers: int | None = None,
    iterations: int | None = None,
    initial: Plan | Schedule | None = None,
    splitting: Splitting = "free",
    epsilon: float | None = None,
    on_improvement: Callable[[Plan], object] | None = None,
) -> Plan:
    """Find the shortest frame that carries packets, or a cycle in which streams fit.

    Options not described here are those of `solve`.

    Args:
        rate: The line rate, as in `"10 Gb/s"`. With `"least"`, the plan is for the lowest rate at which the deadlines
            are found to be kept, and its `least_rate` also gives one that is provably too slow.
        receivers: Each receiving node's channel. Without this or `channels`, every receiver has its own.
        channels: How many wavelengths there are. Which node has which is then chosen.
        tuning: What the tunable end needs to change channels, as in `"50 ns"`.
        guard: The idle time that ends every transmission.
        overhead: The bytes that the wire adds to every packet, such as preamble and gap.
        lasers: How many wavelengths a sender can light at once. The default is any number.
        tunable: With `receivers`, each sender is fixed to a wavelength, and each receiver tunes to what it wants.
        senders: Each sending node's channel, where receivers tune.
        distances: Each node's fibre to the coupler, as a length or a delay: `"120 m"` or `"588 ns"`.
        spacing: Of the ITU grid, as in `"50 GHz"`. The default is the widest that keeps to the C band.
        offsets: With `free`, the planner picks the offset of each stream that states none.
        keep: A plan of streams that must not move, around which the others are fitted.
        time_limit: Seconds from entry, for the assignment and the schedule together.
        initial: A schedule to improve on. With `channels`, a plan also supplies the assignment.
        on_improvement: Called with the plan so far at each better frame or bound, perhaps on another thread.

    Raises:
        InputError: An option cannot be used, or a destination has no wavelength.
        PlanInterrupted: On Ctrl-C. It holds the best plan so far.
    """
    from blockshop.network.assignment.wavelengths import Wishes  # These bring in the whole solver.
    from blockshop.network.least_rate import plan_least_rate
    from blockshop.network.planners import plan_with
    from blockshop.search.options import SearchOptions

    if not isinstance(traffic, Traffic):
        raise InputError(f"plan needs Traffic, such as blockshop.read_traffic returns, not {type(traffic).__name__}")
    options = SearchOptions(algorithm, time_limit, seed, workers, iterations, splitting, epsilon)
    seeks_rate = is_least(rate)
    hardware = Hardware.of(
        rate=1 if seeks_rate else rate,
        tuning=tuning,
        guard=guard,
        overhead=overhead,
        lasers=lasers,
        tunable=tunable,
        distances=distances,
    )
    wishes = Wishes.of(tunable, receivers, senders, channels, spacing)
    traffic = traffic.with_offsets(offsets)
    planner = plan_least_rate if seeks_rate else plan_with
    return planner(traffic, hardware, wishes, options, initial=initial, keep=keep, on_improvement=on_improvement)

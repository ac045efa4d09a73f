"""`plan`: traffic in, a transmit plan out."""

from collections.abc import Callable, Mapping

from blockshop.model.errors import InputError
from blockshop.model.schedule import Schedule, Splitting
from blockshop.network.demand import Demand
from blockshop.network.plans import Plan
from blockshop.network.traffic import Traffic
from blockshop.network.units import Rate, Time, as_rate, as_seconds


def plan(
    traffic: Traffic,
    *,
    rate: Rate,
    receivers: Mapping[str, str] | None = None,
    channels: int | None = None,
    tuning: Time = 0,
    guard: Time = 0,
    spacing: str | float | None = None,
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
    """Find the shortest frame that carries `traffic`. Options not described here are those of `solve`.

    Args:
        rate: The line rate, as in `"10 Gb/s"`.
        receivers: Each receiving node's channel. Without this or `channels`, every receiver has its own.
        channels: How many wavelengths there are. Receivers get those that make the heaviest channel lightest.
        tuning: What a transmitter needs to change channels, as in `"50 ns"`.
        guard: The idle time that ends every transmission.
        spacing: Of the ITU grid, as in `"50 GHz"`. The default is the widest that keeps to the C band.
        time_limit: Seconds from entry, for the assignment and the schedule together.
        initial: A schedule to improve on. With `channels`, a plan also supplies the assignment.
        on_improvement: Called with the plan so far at each better frame or bound, perhaps on another thread.

    Raises:
        InputError: An option cannot be used, or a destination has no wavelength.
        PlanInterrupted: On Ctrl-C. It holds the best plan so far.
    """
    from blockshop.network.assignment.wavelengths import Wavelengths
    from blockshop.network.frame.planner import Planner  # These bring in the whole solver.

    if not isinstance(traffic, Traffic):
        raise InputError(f"plan needs Traffic, such as blockshop.read_traffic returns, not {type(traffic).__name__}")
    planner = Planner(
        time_limit,
        on_improvement,
        algorithm=algorithm,
        seed=seed,
        workers=workers,
        iterations=iterations,
        splitting=splitting,
        epsilon=epsilon,
    )
    link = as_rate(rate), as_seconds(tuning, "tuning"), as_seconds(guard, "guard")
    wavelengths = Wavelengths(Demand(traffic, *link), receivers, channels, spacing, seed)
    return planner.plan(wavelengths, initial)

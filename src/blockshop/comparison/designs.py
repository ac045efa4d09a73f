"""Questions of design: what splitting gains, and what more wavelengths, more lasers or tunable receivers buy."""

from collections.abc import Callable, Iterable, Mapping
from typing import Literal

from blockshop.comparison.design_table import DesignComparison
from blockshop.comparison.trying import DesignStudy
from blockshop.model.errors import InputError
from blockshop.network import Traffic
from blockshop.network.assignment.wavelengths import Wishes
from blockshop.network.hardware import Hardware, Tunable, checked_count
from blockshop.network.planning import is_least
from blockshop.network.units import Rate, Time
from blockshop.search.options import SearchOptions


def compare_designs(
    traffic: Traffic,
    *,
    rate: Rate = "least",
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
    wavelengths: Iterable[int] | None = None,
    equipment: bool = False,
    time_limit: float | None = 10.0,
    seed: int = 0,
    workers: int | None = None,
    iterations: int | None = None,
    on_progress: Callable[[DesignComparison], object] | None = None,
) -> DesignComparison:
    """Plan `traffic` with free splitting, with none and as unicast copies; then on each number of `wavelengths`.

    The keywords of `plan` describe the star, and each row changes one thing about it. Packets are compared by their
    frame, and streams by their least rate, as are packets if `rate` is `"least"`.

    Args:
        wavelengths: The default is 1 to 8, 12, 16, 24 and so on, up to one for each node that is fixed to one.
        equipment: Also try each number of lasers, and the other end as the tunable one.
        time_limit: For all the plans. Those for which no time is left are named in `skipped`.
        iterations: For each plan.
        on_progress: Is given the comparison so far after each plan.
    """
    options = SearchOptions(time_limit=time_limit, seed=seed, workers=workers, iterations=iterations)
    if not isinstance(traffic, Traffic):
        raise InputError(f"compare_designs needs Traffic, not {type(traffic).__name__}")
    hardware = Hardware.of(
        rate=1 if is_least(rate) else rate,
        tuning=tuning,
        guard=guard,
        overhead=overhead,
        lasers=lasers,
        tunable=tunable,
        distances=distances,
    )
    wishes = Wishes.of(tunable, receivers, senders, channels, spacing)
    counts = None if wavelengths is None else sorted({checked_count(count, "channels") for count in wavelengths})
    study = DesignStudy(traffic.with_offsets(offsets), hardware, wishes, options, has_rate=not is_least(rate))
    comparison = DesignComparison()
    for comparison in study.run(counts, equipment=equipment):
        if on_progress is not None:
            on_progress(comparison)
    return comparison

"""From bytes and seconds to whole ticks."""

import math
import warnings
from fractions import Fraction
from typing import NamedTuple

from blockshop.model.errors import BlockshopWarning, InputError
from blockshop.model.ticks import SECONDS_IN
from blockshop.model.validation import MAX_HORIZON, NO_DEADLINE
from blockshop.network.traffic import Traffic
from blockshop.network.units import decimal_text, fitting_unit, format_seconds, is_decimal

_PICOSECONDS = 10**12


class Timing(NamedTuple):
    """Each packet's times, and the tuning time, as whole numbers of `tick`."""

    tick: str
    duration: list[int]
    release: list[int]
    deadline: list[int]
    tuning: int
    rounded: bool


def in_ticks(traffic: Traffic, rate: Fraction, tuning: Fraction, guard: Fraction) -> Timing:
    """Use the coarsest tick that divides every time.

    A tick must be a decimal number and at least a picosecond. Failing that, times are first rounded to picoseconds:
    deadlines down and all others up, so that a plan for the rounded times also holds for the true ones.
    """
    packets = traffic.packets
    if not packets:
        tick = Fraction(math.ceil(tuning * _PICOSECONDS), _PICOSECONDS)
        return Timing(format_seconds(tick or SECONDS_IN["ns"]), [], [], [], int(bool(tuning)), False)
    lengths = {size: 8 * size / rate + guard for size in {packet.bytes for packet in packets}}
    releases = [packet.release for packet in packets]
    deadlines = [packet.deadline for packet in packets]

    # Whole numbers over one denominator are many times quicker than fractions.
    scale = math.lcm(*{time.denominator for time in (tuning, *lengths.values(), *releases, *deadlines) if time})

    def whole(time: Fraction) -> int:
        return time.numerator * (scale // time.denominator)

    length_of = {size: whole(length) for size, length in lengths.items()}
    duration, release, pause = (
        [length_of[packet.bytes] for packet in packets],
        list(map(whole, releases)),
        whole(tuning),
    )
    horizon = max(release) + sum(
        (length + pause) * len(packet.destinations) for length, packet in zip(duration, packets, strict=True)
    )
    # A huge number that stands for "no deadline" must not make the tick finer.
    never = max(2 * horizon, MAX_HORIZON * scale // _PICOSECONDS)
    due = {index: whole(time) for index, time in enumerate(deadlines) if time is not None and whole(time) <= never}

    step = math.gcd(pause, *duration, *release, *due.values())
    rounded = step * _PICOSECONDS < scale or not is_decimal(Fraction(step, scale))
    if rounded:
        warnings.warn(
            "No decimal tick of a picosecond or more keeps every time exact, so times are rounded to whole "
            "picoseconds on the safe side: deadlines down, and durations, releases and tuning up",
            BlockshopWarning,
            stacklevel=4,
        )
        duration, release, (pause,) = (
            [-(-time * _PICOSECONDS // scale) for time in times] for times in (duration, release, [pause])
        )
        due = {index: time * _PICOSECONDS // scale for index, time in due.items()}
        horizon, scale = horizon * _PICOSECONDS // scale, _PICOSECONDS
        step = math.gcd(pause, *duration, *release, *due.values())

    # Every time in the plan is shown in the tick's unit, and 51.2 ns reads better than 51200 ps.
    unit = fitting_unit(max(Fraction(step, scale), min(Fraction(min(duration), scale), SECONDS_IN["ns"])))
    tick_text = f"{decimal_text(Fraction(step, scale) / SECONDS_IN[unit])} {unit}"
    if horizon // step > MAX_HORIZON:
        raise InputError(
            f"the traffic may take {horizon / scale:.3g} s, which is past the limit of 2^60 ticks of {tick_text}; "
            "check the sizes, releases and line rate, and count releases from the start of the frame"
        )
    deadline = [NO_DEADLINE] * len(packets)
    for index, time in due.items():
        deadline[index] = time // step if time // step <= MAX_HORIZON else NO_DEADLINE
    duration, release = ([time // step for time in times] for times in (duration, release))
    return Timing(tick_text, duration, release, deadline, pause // step, rounded)

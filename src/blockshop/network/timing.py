"""From bytes and seconds to whole ticks."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from blockshop.model.arrays import Ints
from blockshop.model.errors import InputError
from blockshop.model.ticks import SECONDS_IN
from blockshop.model.validation import MAX_HORIZON, NO_DEADLINE
from blockshop.network.hardware import Hardware
from blockshop.network.messages import Messages
from blockshop.network.times import Times, Wholes, largest, wholes, widened
from blockshop.network.traffic import Traffic
from blockshop.network.units import decimal_text, fitting_unit, is_decimal

_PICOSECONDS = 10**12


class Timing(NamedTuple):
    """Each packet's times at the coupler, and the tuning time, as whole numbers of `tick`.

    Tick 0 is `origin` seconds on the traffic's own clock.
    """

    tick: str
    duration: Ints
    release: Ints
    deadline: Ints
    tuning: int
    rounded: bool = False
    origin: int = 0


class _Parts(NamedTuple):
    """Times in `scale`ths of a second, which is many times quicker than fractions. `due` lists who has a deadline."""

    scale: int
    duration: Wholes
    release: Wholes
    deadline: Wholes
    due: Ints
    tuning: int

    def step(self) -> int:
        columns = self.duration, self.release, self.deadline
        return math.gcd(self.tuning, *(int(np.gcd.reduce(column, initial=0)) for column in columns))

    def horizon(self, copies: Ints) -> int:
        """Time enough to send every copy on its own."""
        work = widened(self.duration, int(copies.sum())) @ copies
        return largest(self.release) + int(work) + self.tuning * int(copies.sum())

    def in_picoseconds(self) -> "_Parts":
        """Deadlines go down and all else up, so that a plan for these times also holds for the true ones."""
        up, down = Fraction(_PICOSECONDS, self.scale).as_integer_ratio()
        duration, release = (wholes(-(-widened(times, up, down) * up // down)) for times in self[1:3])
        deadline = wholes(widened(self.deadline, up, down) * up // down)
        return _Parts(_PICOSECONDS, duration, release, deadline, self.due, -(-self.tuning * up // down))


def in_ticks(traffic: Traffic, hardware: Hardware, *, exact: bool = False) -> Timing:
    """Use the coarsest tick that divides every time.

    Unless `exact`, a tick must be a decimal number and at least a picosecond; failing that, times are first rounded to
    picoseconds. Times are counted from the second of the first release if, as in a capture, they would not fit else.
    """
    messages, release, deadline = traffic.arrays
    if not len(messages):
        tick = Fraction(math.ceil(hardware.tuning * _PICOSECONDS), _PICOSECONDS) or SECONDS_IN["ns"]
        none = np.zeros(0, np.int64)
        return Timing(tick_text(tick, tick), none, none, none, int(bool(hardware.tuning)))
    origin = math.floor(int(release.counts.min()) * release.unit)
    parts = _at_the_coupler(messages, release, deadline, hardware, origin)
    step = parts.step()
    rounded = not exact and (step * _PICOSECONDS < parts.scale or not is_decimal(Fraction(step, parts.scale)))
    if rounded:
        parts = parts.in_picoseconds()
        step = parts.step()
    horizon, before = parts.horizon(messages.fanout), origin * parts.scale
    if (before + horizon) // math.gcd(step, before) <= MAX_HORIZON:
        step, origin = math.gcd(step, before), 0
    else:
        before = 0
    text = tick_text(Fraction(step, parts.scale), Fraction(int(parts.duration.min()), parts.scale))
    if horizon // step > MAX_HORIZON:
        raise InputError(
            f"the traffic may take {horizon / parts.scale:.3g} s, which is past the limit of 2^60 ticks of {text}; "
            "check the sizes, releases and line rate"
        )

    def ticks(times: Wholes, shift: int = 0) -> Ints:
        counts = (times if step < NO_DEADLINE else times.astype(object)) // step + shift // step
        return np.where(counts > MAX_HORIZON, NO_DEADLINE, np.maximum(counts, 0)).astype(np.int64)

    due = np.full(len(messages), NO_DEADLINE)
    due[parts.due] = ticks(parts.deadline, before)
    return Timing(text, ticks(parts.duration), ticks(parts.release, before), due, parts.tuning // step, rounded, origin)


def tick_text(step: Fraction, shortest: Fraction) -> str:
    """A tick of `step` seconds, in a unit that suits the `shortest` duration: 51.2 ns reads better than 51200 ps."""
    nanosecond = SECONDS_IN["ns"]  # the largest unit for times that will be cut short in print
    unit = fitting_unit(max(step if is_decimal(step) else min(step, nanosecond), min(shortest, nanosecond)))
    size = step / SECONDS_IN[unit]
    return f"{decimal_text(size) if is_decimal(size) else size} {unit}"


def _at_the_coupler(messages: Messages, release: Times, deadline: Times, hardware: Hardware, origin: int) -> _Parts:
    """A release counts at the sender, and a deadline at the farthest destination."""
    hardware.check_reaches(messages)
    sizes, size = np.unique(messages.bytes, return_inverse=True)
    duration = Times.of([hardware.duration(count) for count in sizes.tolist()]).at(size)
    delay = Times.of([(hardware.delays or {}).get(node, Fraction(0)) for node in messages.nodes])
    scale = math.lcm(
        hardware.tuning.denominator, *(times.unit.denominator for times in (duration, release, deadline, delay))
    )
    due, delays = np.flatnonzero(deadline.counts >= 0), delay.in_parts(scale)
    opens, closes = release.in_parts(scale, origin), deadline.at(due).in_parts(scale, origin)
    if hardware.delays:
        opens = wholes(opens + delays[messages.source])
        closes = wholes(
            closes - np.maximum.reduceat(delays[messages.destination], messages.first_destination[:-1])[due]
        )
    parts = _Parts(scale, duration.in_parts(scale), opens, closes, due, int(hardware.tuning * scale))
    # A huge number that stands for "no deadline" must not make the tick finer.
    binds = closes <= max(2 * parts.horizon(messages.fanout), MAX_HORIZON * scale // _PICOSECONDS)
    return parts._replace(deadline=wholes(closes[binds]), due=due[binds])

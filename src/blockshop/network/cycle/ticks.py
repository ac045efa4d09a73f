"""From a request in seconds to a problem in ticks."""

import math
from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import chain, pairwise
from typing import NamedTuple, TypeAlias

import numpy as np

from blockshop.model.ticks import SECONDS_IN
from blockshop.network.cycle.problem import LONGEST, Flow, Problem
from blockshop.network.cycle.request import Request
from blockshop.network.units import is_decimal

Starts: TypeAlias = list[list[Fraction]]
"""When a stream's packets reach the coupler: rows and columns as in `Lags`, but in seconds since time began."""


class _Times(NamedTuple):
    """A stream at the coupler, in parts of a second. Where the offset is free, `release` is for an offset of 0."""

    duration: int
    period: int
    release: int
    due: int
    jitter: int | None


def problems_of(request: Request, kept: Mapping[int, Starts] | None = None) -> tuple[Problem, Problem]:
    """The exact problem, and one whose plans are easier to load, which is often the same.

    The exact tick divides every time, so at 3 Gb/s it may be a third of a nanosecond. In the second problem, times
    are then rounded to picoseconds on the safe side. Periods, and the starts that are `kept`, are never rounded.
    """
    kept, hardware = kept or {}, request.hardware
    fixed = {*request.periods, *(start for starts in kept.values() for row in starts for start in row)}
    limits = (time for s in request.streams for time in (s.first_release, s.deadline, s.jitter) if time)
    known = chain(fixed, limits, request.durations, [hardware.tuning], (hardware.delays or {}).values())
    scale = math.lcm(SECONDS_IN["ps"].denominator, *{time.denominator for time in known})
    times = [_times(request, number, scale) for number in range(len(request.streams))]
    exact_parts = [_parts(time, scale) for time in fixed]
    exact = _problem(request, times, _parts(hardware.tuning, scale), exact_parts, scale, kept, rounded=False)
    if is_decimal(exact.tick) and exact.tick >= SECONDS_IN["ps"]:
        return exact, exact

    grid = math.gcd(_parts(SECONDS_IN["ps"], scale), *exact_parts)

    def up(time: int) -> int:
        return time + -time % grid

    def down(time: int) -> int:
        return time - time % grid

    safe = [_Times(up(t.duration), t.period, up(t.release), down(t.due), t.jitter and down(t.jitter)) for t in times]
    tuning = up(_parts(hardware.tuning, scale))
    if safe == times and tuning == _parts(hardware.tuning, scale):
        return exact, exact
    return exact, _problem(request, safe, tuning, exact_parts, scale, kept, rounded=True)


def lags_from(starts: Starts, flow: Flow, tick: Fraction) -> list[list[int]]:
    """Rounded up to whole ticks."""
    origins = (number * flow.period + (flow.release or 0) for number in range(len(starts)))
    return [[math.ceil(start / tick) - origin for start in row] for origin, row in zip(origins, starts, strict=True)]


def _parts(time: Fraction, scale: int) -> int:
    return time.numerator * (scale // time.denominator)


def _times(request: Request, number: int, scale: int) -> _Times:
    stream = request.streams[number]
    offset, deadline = _parts(stream.first_release, scale), _parts(request.deadlines[number], scale)
    return _Times(
        _parts(request.durations[number], scale),
        _parts(request.periods[number], scale),
        offset + _parts(request.hardware.delay(stream.source), scale),
        offset + deadline - _parts(request.farthest(stream), scale),
        None if stream.jitter is None else _parts(stream.jitter, scale),
    )


def _problem(
    request: Request,
    times: list[_Times],
    tuning: int,
    exact_parts: Iterable[int],
    scale: int,
    kept: Mapping[int, Starts],
    *,
    rounded: bool,
) -> Problem:
    step = math.gcd(tuning, *exact_parts, *(time for one in times for time in one if time))
    routes, hardware, tick = request.routes, request.hardware, Fraction(step, scale)
    machines, flows = routes.operation_machine.tolist(), []
    runs = zip(request.streams, times, routes.source.tolist(), pairwise(routes.first_operation.tolist()), strict=True)
    for number, (stream, one, transmitter, (begin, end)) in enumerate(runs):
        slack = (one.due - one.release - one.duration) // step
        flow = Flow(
            stream.id,
            transmitter,
            tuple(machines[begin:end]),
            one.duration // step,
            one.period // step,
            None if stream.offset == "free" else one.release // step,
            slack,
            slack if one.jitter is None else min(slack, one.jitter // step),
        )
        if number in kept and flow.period <= LONGEST:
            lags = np.array(lags_from(kept[number], flow, tick), dtype=object).clip(-8 * LONGEST, 8 * LONGEST)
            flow = flow._replace(pinned=lags.astype(np.int64))
        flows.append(flow)
    tunes_senders = hardware.tunable == "senders"
    return Problem(
        flows=flows,
        cycle=request.cycle // tick,
        tick=tick,
        machines=routes.machines,
        transmitters=routes.sources,
        lasers=1 if request.splitting == "full" else min(hardware.lasers or len(machines), len(machines)),
        whole=request.splitting == "none",
        tuning=tuning // step if tunes_senders else 0,
        switching=0 if tunes_senders else tuning // step,
        tunable=hardware.tunable,
        rounded=rounded,
    )

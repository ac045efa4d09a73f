"""The rules of a cycle, packet by packet, and an exhaustive search under them. It shares nothing with the product.

Times are whole microseconds, and at 8 Mb/s so are sizes.
"""

import math
from fractions import Fraction
from itertools import combinations, product
from typing import NamedTuple

from hypothesis import strategies as st

import blockshop as bs

US = Fraction(1, 10**6)
NODES = "pqxyz"


class Row(NamedTuple):
    id: str
    source: str
    destinations: tuple
    size: int
    period: int
    offset: int | str = 0
    deadline: int | None = None
    jitter: int | None = None


class Star(NamedTuple):
    rows: tuple
    tuning: int = 0
    splitting: str = "free"
    lasers: int | None = None
    tunable: str = "senders"
    shared: bool = False  # whether x and y listen, or p and q send, on one wavelength
    fibres: dict | None = None

    @property
    def cycle(self):
        return math.lcm(*(row.period for row in self.rows))

    def machine(self, node):
        return "x" if self.shared and self.tunable == "senders" and node == "y" else node

    def transmitter(self, node):
        return "p" if self.shared and self.tunable == "receivers" and node == "q" else node

    def fibre(self, node):
        return (self.fibres or {}).get(node, 0)

    def plan(self, **options):
        def seconds(time):
            return time if time is None or time == "free" else time * US

        streams = [bs.Stream(*row[:4], *map(seconds, row[4:])) for row in self.rows]
        if self.shared:
            fixed = ("receivers", self.machine) if self.tunable == "senders" else ("senders", self.transmitter)
            options[fixed[0]] = {node: fixed[1](node) for node in NODES}
        if self.fibres:
            options["distances"] = {node: self.fibre(node) * US for node in NODES}
        hardware = {"tuning": self.tuning * US, "lasers": self.lasers, "tunable": self.tunable}
        return bs.plan(
            bs.Traffic(streams), rate="8 Mb/s", splitting=self.splitting, **hardware, **{"workers": 1, **options}
        )


def fits(star):
    def extend(rows, sent):
        if not rows:
            return True
        row = rows[0]
        offsets = range(row.period) if row.offset == "free" else [row.offset]
        return any(packets(rows, offset, [], sent) for offset in offsets)

    def packets(rows, offset, chosen, sent):
        row = rows[0]
        if len(chosen) == star.cycle // row.period:
            return is_regular(row, chosen) and extend(rows[1:], sent)
        machines = sorted({star.machine(node) for node in row.destinations})
        for starts in product(window(star, row, offset, len(chosen)), repeat=len(machines)):
            start_on = dict(zip(machines, starts, strict=True))
            blocks = blocks_of(star, row, start_on)
            pairs = [*combinations(blocks, 2), *product(blocks, sent)]
            is_sound = is_allowed(star, row, blocks) and not any(collide(star, *pair) for pair in pairs)
            if is_sound and packets(rows, offset, [*chosen, start_on], sent + blocks):
                return True
        return False

    return extend(sorted(star.rows, key=lambda row: len(window(star, row, 0, 0))), [])


def holds(star, offsets, starts):
    """`starts` has, for each row and packet, the start on each machine."""
    sent = []
    for row, offset, chosen in zip(star.rows, offsets, starts, strict=True):
        if offset not in (range(row.period) if row.offset == "free" else [row.offset]) or not is_regular(row, chosen):
            return False
        for number, start_on in enumerate(chosen):
            blocks = blocks_of(star, row, start_on)
            if not (is_allowed(star, row, blocks) and set(start_on.values()) <= set(window(star, row, offset, number))):
                return False
            sent += blocks
    return not any(collide(star, *pair) for pair in combinations(sent, 2))


def listed(star, plan):
    """A plan's offsets and starts, from its list of packets."""
    starts = {row.id: [{} for _ in range(star.cycle // row.period)] for row in star.rows}
    for block in plan.result.schedule.blocks:
        name, number = block.job.split(".")
        starts[name][int(number)] |= dict.fromkeys(block.machines, int(block.start * plan.tick / US))
    for row in star.rows:
        assert all(start_on.keys() == set(map(star.machine, row.destinations)) for start_on in starts[row.id])
    return [timing.offset / US for timing in plan.timings], list(starts.values())


def window(star, row, offset, number):
    release, deadline = int(offset) + number * row.period, row.period if row.deadline is None else row.deadline
    return range(
        release + star.fibre(row.source), release + deadline - max(map(star.fibre, row.destinations)) - row.size + 1
    )


def blocks_of(star, row, start_on):
    return [
        (start, row.size, star.transmitter(row.source), {machine for machine in start_on if start_on[machine] == start})
        for start in set(start_on.values())
    ]


def is_allowed(star, row, blocks):
    widest = max(len(block[3]) for block in blocks)
    return (
        row.size <= star.cycle
        and widest <= (1 if star.splitting == "full" else star.lasers or widest)
        and (star.splitting != "none" or len(blocks) == 1)
    )


def is_regular(row, chosen):
    for machine in chosen[0]:
        lags = [start_on[machine] - number * row.period for number, start_on in enumerate(chosen)]
        if row.jitter is not None and max(lags) - min(lags) > row.jitter:
            return False
        if any(lag >= row.period + following for lag, following in zip(lags, lags[1:] + lags[:1], strict=True)):
            return False
    return True


def collide(star, one, other):
    (start, size, sender, machines), (other_start, other_size, other_sender, other_machines) = one, other
    if sender == other_sender:
        pause = star.tuning if star.tunable == "senders" and machines != other_machines else 0
    elif machines & other_machines:
        pause = star.tuning if star.tunable == "receivers" else 0
    else:
        return False
    return (other_start - start) % star.cycle < size + pause or (start - other_start) % star.cycle < other_size + pause


@st.composite
def stars(draw):
    """Small enough to search exhaustively, and about as often too full as not."""
    periods, rows, operations = draw(st.sampled_from([(4, 8), (4, 6), (6,), (5, 10), (6, 12), (8,)])), [], 0
    for name in "abcd"[: draw(st.integers(2, 4))]:
        period, size = draw(st.sampled_from(periods)), draw(st.sampled_from([1, 1, 2, 2, 3]))
        destinations = draw(st.sampled_from(["x", "x", "y", "xy", "xz", "yz", "xyz"]))
        operations += len(destinations) * math.lcm(*periods) // period
        if operations > 8 and rows:
            break
        limits = (
            draw(st.sampled_from([0, 0, 1, 3, period + 1, "free"])),
            draw(st.sampled_from([None, None, size, size + 1, size + 3, period + 2])),
            draw(st.sampled_from([None, None, 0, 1])),
        )
        rows.append(Row(name, draw(st.sampled_from("pq")), tuple(destinations), size, period, *limits))
    tunable = draw(st.sampled_from(["senders", "senders", "receivers"]))
    return Star(
        tuple(rows),
        draw(st.sampled_from([0, 0, 1, 1, 2])),
        draw(st.sampled_from(["free", "free", "none", "full"])),
        draw(st.sampled_from([None, None, 1, 2])) if tunable == "senders" else None,
        tunable,
        draw(st.sampled_from([False, False, True])),
        draw(st.sampled_from([None, None, None, {"p": 1}, {"y": 1}])),
    )

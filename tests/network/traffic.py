"""Traffic for the tests, and a replay of plans that knows nothing of instances or ticks."""

import random
from collections import Counter, defaultdict
from fractions import Fraction
from itertools import combinations

from hypothesis import strategies as st

from blockshop import Packet, Traffic

NS = Fraction(1, 10**9)


@st.composite
def traffics(draw, *, packets=7, nodes=6, timed=False):
    names = [f"n{number}" for number in range(draw(st.integers(2, nodes)))]
    made = []
    for number in range(draw(st.integers(1, packets))):
        source, *others = draw(st.permutations(names))
        destinations = others[: draw(st.integers(1, len(others)))]
        release = draw(st.integers(0, 60)) * NS if timed else 0
        window = draw(st.none() | st.integers(60, 900)) if timed else None
        deadline = None if window is None else release + window * NS
        made.append(Packet(f"p{number}", source, destinations, draw(st.integers(1, 20)), release, deadline))
    return Traffic(made)


def random_traffic(packets, receivers, widest, seed=0):
    chance = random.Random(seed)
    nodes = [f"r{number}" for number in range(receivers)]
    return Traffic(
        Packet(
            f"p{number}",
            f"s{chance.randrange(receivers)}",
            chance.sample(nodes, chance.randint(1, widest)),
            chance.randint(64, 1500),
        )
        for number in range(packets)
    )


def replay(traffic, transmissions, wavelength_of, rate, tuning=0, guard=0):
    """The faults of `(sender, packet, start, end, wavelengths, receivers)` rows, played out on a star coupler."""
    packets = {packet.id: packet for packet in traffic.packets}
    heard, on_wavelength, on_laser = Counter(), defaultdict(list), defaultdict(list)
    faults = []
    for sender, name, start, end, wavelengths, claimed in transmissions:
        packet = packets[name]
        listening = [node for node in packet.destinations if wavelength_of[node] in wavelengths]
        heard.update((name, node) for node in listening)
        if sender != packet.source or sorted(claimed) != sorted(listening):
            faults.append(f"{name} is misdescribed")
        if end - start < Fraction(8 * packet.bytes) / rate + guard:
            faults.append(f"{name} is cut short")
        if start < packet.release or (packet.deadline is not None and end > packet.deadline):
            faults.append(f"{name} is out of its window")
        on_laser[sender].append((start, end, set(wavelengths)))
        for wavelength in wavelengths:
            on_wavelength[wavelength].append((start, end, None))
    if heard != Counter((packet.id, node) for packet in traffic.packets for node in packet.destinations):
        faults.append("not every destination hears every packet once")
    for user, uses in [*on_wavelength.items(), *on_laser.items()]:
        for one, other in combinations(uses, 2):
            if max(one[0] - other[1], other[0] - one[1]) < (tuning if one[2] != other[2] else 0):
                faults.append(f"{user} is used twice at a time, or cannot retune")
    return faults

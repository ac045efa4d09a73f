"""The heaviest of some loads, as a table with bars."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from heapq import nlargest
from typing import TypeVar

from blockshop.model.text import printable

Load = TypeVar("Load", int, Fraction)

_MOST_LOADS = 10
_BAR_WIDTH = 30


def load_bars(groups: Mapping[str, Mapping[str, Load]], text: Callable[[Load], str]) -> str:
    """A table for each group, such as the machines, all on one scale."""
    heaviest = max(max(loads.values()) for loads in groups.values())
    tables = []
    for noun, loads in groups.items():
        names = nlargest(_MOST_LOADS, loads, key=loads.__getitem__)
        rows = [(printable(name), text(loads[name]), round(loads[name] * _BAR_WIDTH / heaviest)) for name in names]
        name_width, load_width = max(len(row[0]) for row in rows), max(len(row[1]) for row in rows)
        lines = [f"{noun} loads" + (f", the heaviest {len(rows)} of {len(loads):,}" if len(rows) < len(loads) else "")]
        lines += [f"  {name:<{name_width}}  {load:>{load_width}}  {'#' * bar}".rstrip() for name, load, bar in rows]
        tables.append("\n".join(lines))
    return "\n\n".join(tables)

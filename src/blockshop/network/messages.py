"""Who sends how many bytes to whom: what packets and streams have in common, in flat arrays."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, pairwise
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from blockshop.model.arrays import Ints, offsets, order_by, owners, spans
from blockshop.model.errors import BlockshopWarning, InputError, JobError
from blockshop.model.text import listing
from blockshop.network.times import Wholes, wholes
from blockshop.network.units import parse_size


class Message(Protocol):
    """A packet or a stream."""

    @property
    def id(self) -> str: ...
    @property
    def source(self) -> str: ...
    @property
    def destinations(self) -> tuple[str, ...]: ...
    @property
    def bytes(self) -> int: ...


def checked_fields(id: str, source: str, destinations: Iterable[str], size: int | str) -> tuple[object, ...]:
    """The four fields of a `Message`, from what a user may give for them."""
    is_list = isinstance(destinations, Iterable) and not isinstance(destinations, str)
    nodes = tuple(destinations) if is_list else (destinations,)
    for name in (id, source, *nodes):
        if not isinstance(name, str) or not name:
            raise InputError(f"the name of a packet or node must be text that is not empty, not {name!r}")
    distinct = nodes if len(set(nodes)) == len(nodes) else tuple(dict.fromkeys(nodes))
    return id, source, distinct, size if type(size) is int and size >= 0 else parse_size(str(size))


@dataclass(frozen=True, eq=False, repr=False)
class Messages:
    """Message `i` is `ids[i]`, of `bytes[i]`, from `nodes[source[i]]` to the nodes that are numbered
    `destination[first_destination[i] : first_destination[i + 1]]`. `nodes` may list some that nothing uses.
    `distinct` says that no id, and no destination of one message, is listed twice, which then needs no check.
    """

    ids: Sequence[str]
    nodes: Sequence[str]
    source: Ints
    first_destination: Ints
    destination: Ints
    bytes: Wholes
    distinct: bool = False

    @classmethod
    def of(cls, messages: Sequence[Message]) -> "Messages":
        return cls.from_columns(
            [message.id for message in messages],
            [message.source for message in messages],
            [message.destinations for message in messages],
            [message.bytes for message in messages],
        )

    @classmethod
    def from_columns(
        cls, ids: Sequence[str], sources: Sequence[str], destinations: Sequence[Sequence[str]], sizes: Sequence[int]
    ) -> "Messages":
        named = [*sources, *chain.from_iterable(destinations)]
        nodes = tuple(dict.fromkeys(named))
        numbers = np.fromiter(map({node: number for number, node in enumerate(nodes)}.__getitem__, named), np.int64)
        first = offsets(np.fromiter(map(len, destinations), np.int64))
        return cls(tuple(ids), nodes, numbers[: len(ids)], first, numbers[len(ids) :], wholes(sizes))

    def __len__(self) -> int:
        return len(self.ids)

    @cached_property
    def fanout(self) -> Ints:
        return np.diff(self.first_destination)

    @cached_property
    def senders(self) -> tuple[str, ...]:
        """The nodes that send, in order of appearance."""
        return self._in_order_of_appearance(self.source)

    @cached_property
    def receivers(self) -> tuple[str, ...]:
        """The nodes that receive, in order of appearance."""
        return self._in_order_of_appearance(self.destination)

    def source_names(self) -> list[str]:
        return list(map(self.nodes.__getitem__, self.source.tolist()))

    def destination_names(self) -> list[tuple[str, ...]]:
        names = tuple(map(self.nodes.__getitem__, self.destination.tolist()))
        return [names[begin:end] for begin, end in pairwise(self.first_destination.tolist())]

    def destinations_of(self, row: int) -> list[str]:
        begin, end = self.first_destination[row : row + 2].tolist()
        return [self.nodes[node] for node in self.destination[begin:end].tolist()]

    def at(self, rows: Ints, ids: Sequence[str] | None = None) -> "Messages":
        """These messages, in this order. A row that repeats needs new `ids`."""
        return Messages(
            tuple(map(self.ids.__getitem__, rows.tolist())) if ids is None else ids,
            self.nodes,
            self.source[rows],
            offsets(self.fanout[rows]),
            self.destination[spans(self.first_destination[rows], self.fanout[rows])],
            self.bytes[rows],
            self.distinct and ids is None,
        )

    def tidied(self, noun: str) -> tuple["Messages", Ints]:
        """The messages that carry something to somebody else, and their rows. Warns of all that is dropped."""
        if not self.distinct:
            self._refuse_repeated_id(noun)
        row = owners(self.first_destination)
        to_itself = self.destination == self.source[row]
        dropped = "A sender needs no transmission to itself, so it was dropped from the destinations of"
        self._warn(np.bincount(row[to_itself], minlength=len(self)) > 0, dropped, noun)
        kept = ~to_itself if self.distinct else ~to_itself & ~self._repeats(row)
        tidy = self
        if not kept.all():
            first = offsets(np.bincount(row[kept], minlength=len(self)))
            tidy = replace(self, first_destination=first, destination=self.destination[kept])
        self._warn(tidy.fanout == 0, "Skipped for having no destination:", noun)
        self._warn(self.bytes == 0, "Skipped for having 0 bytes:", noun)
        rows = np.flatnonzero((tidy.fanout > 0) & (self.bytes > 0))
        return tidy if len(rows) == len(self) else tidy.at(rows), rows

    def _repeats(self, row: Ints) -> NDArray[np.bool_]:
        """Whether each destination has stood earlier in its own list."""
        order = order_by(row, self.destination)
        ordered, repeats = self.destination[order], np.zeros(len(row), dtype=bool)
        repeats[order[1:][(ordered[1:] == ordered[:-1]) & (row[1:] == row[:-1])]] = True
        return repeats

    def _refuse_repeated_id(self, noun: str) -> None:
        if len(set(self.ids)) < len(self):
            first: dict[str, int] = {}
            row = next(row for row, name in enumerate(self.ids) if first.setdefault(name, row) != row)
            raise JobError(f"{noun} {self.ids[row]!r} is listed twice", row, "id")

    def _warn(self, concerned: NDArray[np.bool_], message: str, noun: str) -> None:
        if names := [self.ids[row] for row in np.flatnonzero(concerned).tolist()]:
            text = f"{message} {noun}{'s' * (len(names) > 1)} {listing(names, most=5)}"
            warnings.warn(text, BlockshopWarning, stacklevel=5)

    def _in_order_of_appearance(self, numbers: Ints) -> tuple[str, ...]:
        first = np.full(len(self.nodes), len(numbers))
        np.minimum.at(first, numbers, np.arange(len(numbers)))
        return tuple(self.nodes[node] for node in first.argsort()[: np.count_nonzero(first < len(numbers))].tolist())

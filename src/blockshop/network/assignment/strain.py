"""A quick guess at how hard an assignment will be to schedule. It guides a search, and proves nothing."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from blockshop.model.arrays import Ints, owners, set_labels
from blockshop.model.validation import NO_DEADLINE
from blockshop.network.hardware import Tunable
from blockshop.network.messages import Messages

_MOST_WINDOWS = 64
_WINDOWS_WEIGHED = 512
_SHARPNESS = 12  # of the norm that stands in for a maximum, so that the runners-up count too
_PENALTY = 10  # for each tick by which a window is overloaded


class Burden(NamedTuple):
    """All that the guess weighs, in ticks. `lasers` is the most channels in one transmission."""

    messages: Messages
    work: Ints
    tuning: int = 0
    lasers: int | None = None
    windows: tuple[Ints, Ints] | None = None


class Strain:
    """About the busiest channel's or node's time, tuning included, and a penalty for each overloaded window.

    Messages from one sender to the same nodes are one kind, and an evaluation costs O(kinds × nodes × channels).
    `groups` are the fixed nodes of one kind, or of one tunable node, which may spare a retuning only all together.
    """

    def __init__(self, burden: Burden, tunable: Tunable, nodes: list[str], channels: int) -> None:
        messages = burden.messages
        self._tunable, self._tuning, self._lasers, self._channels = tunable, burden.tuning, burden.lasers, channels
        audience = np.unique(set_labels(messages.destination, messages.first_destination), return_inverse=True)[1]
        _, rows, kind = np.unique(
            audience * len(messages.nodes) + messages.source, return_index=True, return_inverse=True
        )
        kinds = messages.at(rows)
        self._sender, self._work = kinds.source, np.bincount(kind, burden.work)
        self._wanted = np.zeros((len(rows), len(messages.nodes)))
        self._wanted[owners(kinds.first_destination), kinds.destination] = 1
        fixed = [messages.nodes.index(node) for node in nodes]
        self._uses = self._wanted[:, fixed] if tunable == "senders" else (self._sender[:, None] == fixed).astype(float)
        ends = self._sender[:, None] == np.arange(len(messages.nodes)) if tunable == "senders" else self._wanted
        groups = map(np.flatnonzero, np.concatenate([ends.T @ self._uses, self._uses]))
        self.groups = [group for group in groups if len(group) > 1]
        self._inside, self._room = _tightest_windows(burden, kind)
        self._code = np.random.default_rng(0).integers(2**30, size=channels).astype(float)

    def __call__(self, assignment: Ints) -> float:
        lit = np.minimum(self._uses @ (assignment[:, None] == np.arange(self._channels)), 1.0)
        busy = np.concatenate(
            [self._work @ lit, self._sending(lit) if self._tunable == "senders" else self._hearing(lit)]
        )
        overload = np.maximum(self._inside @ lit - self._room, 0).sum()
        return float(busy.max() * np.linalg.norm(busy / busy.max(), _SHARPNESS) + _PENALTY * overload)

    def _sending(self, lit: NDArray[np.float64]) -> NDArray[np.float64]:
        """A sender tunes once to each set of channels that it needs, and with one laser, to each channel."""
        parts = 1 if self._lasers is None else np.ceil(lit.sum(axis=1) / self._lasers)
        busy = np.bincount(self._sender, self._work * parts).astype(float)
        kind, label = lit.nonzero() if self._lasers == 1 else (slice(None), (lit @ self._code).astype(np.int64))
        sets = np.bincount(np.unique(label * len(busy) + self._sender[kind]) % len(busy))
        busy += self._tuning * np.maximum(sets - 1, 0)
        return busy

    def _hearing(self, lit: NDArray[np.float64]) -> NDArray[np.float64]:
        """A receiver tunes once to each channel on which something comes for it."""
        heard = np.count_nonzero(self._wanted.T @ lit, axis=1)
        busy: NDArray[np.float64] = self._work @ self._wanted + self._tuning * np.maximum(heard - 1, 0)
        return busy


def _tightest_windows(burden: Burden, kind: Ints) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """For some of the messages' own windows, the work of each kind that lies wholly inside, and the length."""
    kinds = int(kind.max()) + 1
    if burden.windows is None:
        return np.zeros((0, kinds)), np.zeros((0, 1))
    release, deadline = burden.windows
    windows = np.unique(np.stack(burden.windows, axis=1)[deadline < NO_DEADLINE], axis=0)
    windows = windows[:: len(windows) // _WINDOWS_WEIGHED + 1]
    inside = [np.bincount(kind, burden.work * ((release >= a) & (deadline <= b)), kinds) for a, b in windows.tolist()]
    work, room = np.reshape(inside, (-1, kinds)), np.diff(windows).clip(1).astype(float)
    tightest = (-work.sum(axis=1) / room[:, 0]).argsort(kind="stable")[:_MOST_WINDOWS]
    return work[tightest], room[tightest]

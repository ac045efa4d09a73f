"""That the finite check can fail. `python -m blockshop.algorithms.slots` runs the whole of it, as CI does."""

import numpy as np
import pytest

from blockshop.algorithms.slots import proof
from blockshop.algorithms.slots.proof import ProofError, prove
from blockshop.algorithms.slots.table import DEPTH, GLUED, LOAD, SLOTS, TABLE, UNIT, table_of

LIGHTER = 70 * UNIT  # takes a seventieth of the cases


def test_the_table_is_proved_for_a_lighter_load_over_several_slices():
    assert prove(load=LIGHTER) > 3 * proof._CASES_PER_SLICE


@pytest.mark.parametrize(
    ("slots", "cause"),
    [
        (SLOTS | {22: (0, 34)}, r"no layout .* classes \[10, 10, 10\]"),
        (SLOTS | {41: (30,)}, r"no layout .* classes \[4, 6\]"),
        (SLOTS | {49: (0, 48)}, "class 3 must be disjoint"),
        (SLOTS | {66: (35,)}, "class 1 must be disjoint, and lie within the horizon"),
        (SLOTS | {80: (-1,)}, "class 0 must be"),
        ({size - 11 * (size == 80): starts for size, starts in SLOTS.items()}, "one that holds the load"),
        ({size - 3 * (size == 22): starts for size, starts in SLOTS.items()}, "sizes must fall"),
    ],
)
def test_a_damaged_table_is_not_proved(slots, cause):
    with pytest.raises(ProofError, match=cause):
        prove(table_of(slots), LIGHTER)


@pytest.mark.parametrize(
    ("row", "changed", "is_accepted"),
    [
        (0, (10, 0), True),
        (0, (10, UNIT), False),  # not at a slot
        (0, (10, 34 * UNIT), False),  # over the next item
        (0, (15, 0), False),  # another class
        (5, (11, 100 * UNIT), False),  # past the horizon
        (5, (-1, 80 * UNIT), False),
    ],
)
def test_a_layout_is_accepted_only_if_it_is_right(monkeypatch, row, changed, is_accepted):
    monkeypatch.setattr(proof, "next_start", proof.next_start.__wrapped__)
    count = np.zeros(DEPTH, dtype=np.int64)
    count[10] = 1
    cells = [(15, 2), (14, 3), (13, 4), (16, 8), (17, 11)]
    layout = np.array([(10, 0)] + [(kind, cell * TABLE[kind, 0]) for kind, cell in cells])
    layout[row] = changed
    assert proof.holds.__wrapped__(TABLE, layout, count, 18, count.copy()) == is_accepted


def test_the_cases_leave_out_no_glued_multiset(monkeypatch):
    """With a packer that closes every case at one depth, the cases must be all the multisets of the classes before."""
    depth, load, cases = GLUED + 2, LOAD // 2, []

    def multisets(kind, room):
        if kind == depth:
            return [()]
        weight = TABLE[kind + 1, 0]
        counts = [count for count in range(2 if kind >= GLUED else 10) if count * weight < room]
        return [(count, *rest) for count in counts for rest in multisets(kind + 1, room - count * weight)]

    monkeypatch.setattr(proof, "_cover", proof._cover.__wrapped__)
    monkeypatch.setattr(proof, "_CASES_PER_SLICE", 7)
    monkeypatch.setattr(proof, "add", lambda *_: True)
    monkeypatch.setattr(proof, "copy", lambda *_: None)
    monkeypatch.setattr(proof, "close", lambda table, layout, items, reached, *_: reached == depth)
    monkeypatch.setattr(proof, "holds", lambda table, layout, count, *_: not cases.append(tuple(count[:depth])))
    assert prove(load=load) == len(cases)
    assert cases == multisets(0, load)

import errno
from pathlib import Path

import pytest
from filelock import FileLock

from blockshop.jit import cache as shelves
from blockshop.jit.cache import Shelf
from blockshop.jit.fingerprint import fingerprint

SOURCES = {
    "toy_constants": """
        from typing import NamedTuple
        import numpy as np

        SCALE, OFFSET, UNUSED = 10, 1, 0
        TABLE = np.array([3, 4])
        CELL = record("low high")

        class Pair(NamedTuple):
            left: int
            right: int
    """,
    "toy_callee": """
        from toy_constants import SCALE

        @inline_kernel
        def scaled(value):
            return value * SCALE  # a remark
    """,
    "toy": """
        import numpy as np
        import toy_constants
        from toy_callee import scaled
        from toy_constants import CELL, TABLE, Pair

        @bare_kernel
        def total(pair):
            return scaled(pair.left) + toy_constants.OFFSET

        @kernel
        def everything():
            return total(Pair(1, 2)) + TABLE[0] + np.zeros(1, CELL)[0].low
    """,
}


def edited(old, new):
    assert any(old in source for source in SOURCES.values())
    return {name: source.replace(old, new) for name, source in SOURCES.items()}


def answer_and_whether_compiled(module):
    return module.total(module.Pair(left=2, right=3)), bool(module.total._dispatcher.stats.cache_misses)


@pytest.mark.parametrize(
    ("old", "new", "matters"),
    [
        ("10, 1, 0", "11, 1, 0", True),
        ("10, 1, 0", "10.0, 1, 0", True),
        ("10, 1, 0", "10, 2, 0", True),
        ("[3, 4]", "[5, 4]", True),
        ("low high", "high low", True),
        ("right: int", "other: int", True),
        ("value * SCALE", "value + SCALE", True),
        ("Pair(1, 2)", "Pair(2, 2)", True),
        ("@inline_kernel", "@inner_kernel", True),
        ("10, 1, 0", "10, 1, 7", False),
        ("# a remark", "\n\n", False),
    ],
)
def test_the_fingerprint_follows_all_that_a_kernel_uses_and_nothing_else(load, old, new, matters):
    before = fingerprint(load(**SOURCES).everything)
    assert (fingerprint(load(**edited(old, new)).everything) != before) == matters


def test_code_is_loaded_only_for_what_it_was_made_from(load):
    assert answer_and_whether_compiled(load(**SOURCES)) == (21, True)
    assert answer_and_whether_compiled(load(**edited("10, 1, 0", "20, 1, 0"))) == (41, True)
    swapped = edited("left: int\n            right: int", "right: int\n            left: int")
    assert answer_and_whether_compiled(load(**swapped)) == (21, True)
    assert answer_and_whether_compiled(load(**SOURCES)) == (21, False)


def test_a_cut_file_is_compiled_again_and_mended(load, cache):
    answer_and_whether_compiled(load(**SOURCES))
    (path,) = cache.glob("*.nbc*")
    path.write_bytes(path.read_bytes()[:1000])
    assert [answer_and_whether_compiled(load(**SOURCES)) for _ in range(2)] == [(21, True), (21, False)]


@pytest.mark.parametrize("damage", [lambda data: b"", lambda data: data[:-1], lambda data: data[:-1] + b"\0"])
def test_any_damage_is_a_miss(cache, damage):
    shelf = Shelf("toy", "1")
    shelf.save("a", b"machine code")
    assert shelf.load("a") == b"machine code"
    (path,) = cache.glob("*.nbc*")
    path.write_bytes(damage(path.read_bytes()))
    assert shelf.load("a") is None


def test_a_full_disk_costs_only_the_cache(load, cache, monkeypatch):
    def fill(path, data):
        path.touch()
        raise OSError(errno.ENOSPC, "No space left on device")

    answer_and_whether_compiled(load(**SOURCES))
    files = list(cache.glob("*.nbc*"))
    monkeypatch.setattr(Path, "write_bytes", fill)
    for _ in range(2):
        assert answer_and_whether_compiled(load(**edited("10, 1, 0", "20, 1, 0"))) == (41, True)
    assert list(cache.glob("*.nbc*")) == files


def test_a_process_waits_for_one_that_is_compiling_the_same_kernel_but_not_for_ever(load, cache, monkeypatch):
    waits = []
    monkeypatch.setattr(shelves, "_LONGEST_WAIT", 0.01)
    monkeypatch.setattr(FileLock, "__enter__", lambda lock: waits.append(lock.lock_file) or lock.acquire())
    with FileLock(cache / "toy.total.lock").acquire():
        assert answer_and_whether_compiled(load(**SOURCES)) == (21, True)
    assert answer_and_whether_compiled(load(**SOURCES)) == (21, False)
    assert waits == [str(cache / "toy.total.lock")]


def test_a_folder_that_cannot_be_made_is_a_miss(cache):
    cache.parent.touch()
    shelf = Shelf("toy", "1")
    shelf.save("a", b"machine code")
    assert (shelves.can_save(), shelf.is_empty(), shelf.load("a")) == (False, True, None)


def test_old_versions_of_a_kernel_do_not_pile_up(cache):
    Shelf("toy_other", "1").save("a", b"other")
    for version in range(40):
        Shelf("toy", str(version)).save("a", b"machine code")
    assert len(list(cache.glob("*.nbc*"))) == 1 + shelves._MOST_VERSIONS
    assert Shelf("toy_other", "1").load("a") == b"other"

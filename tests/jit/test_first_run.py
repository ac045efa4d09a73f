import _thread
import logging
import signal
import threading

import numpy as np
import pytest

from blockshop.jit import compiler, kernels, seconds_compiling
from blockshop.jit.interpreter import Interpreter, NeedsCompiling
from tests.both_ways import checked

TOY = """
    import numpy as np

    @inner_kernel
    def spin(counts, turns):
        while turns:
            counts[0] += 1
            turns -= 1

    @bare_kernel
    def count(counts, turns):
        counts[1] += 1
        spin(counts, turns)
        return counts[0], counts[0] > 0

    @bare_kernel
    def mix(seed, small, share):
        small[0] *= share
        return seed * 0x5851F42D4C957F2D >> 7, small[0] * 0.1, seed // (seed - seed)

    @bare_kernel
    def shift(places):
        power = 1
        for _ in range(places):
            power *= 2
        return power

    @bare_kernel
    def add_flags(flags):
        return flags[0] + flags[1]
"""
FOR_EVER = 10**12  # turns, which the compiler folds into one


@pytest.fixture
def toy(load, monkeypatch):
    """Kernels as a new process finds them, with nothing in the cache."""
    monkeypatch.setattr(kernels, "_interpreter", Interpreter(0.3))
    monkeypatch.setattr(kernels, "_slow_calls", {})
    compiler._announce.cache_clear()
    return load(toy=TOY)


def test_small_work_is_not_compiled_and_answers_in_python_types(toy, cache, caplog):
    answer = toy.count(np.zeros(2, np.int64), 5)
    assert (answer, [type(part) for part in answer]) == ((5, True), [int, bool])
    assert not cache.exists()
    assert caplog.messages == []


def test_a_long_call_is_undone_and_made_again_compiled_outside_the_time_limit(toy, cache, caplog, monkeypatch):
    monkeypatch.setattr(kernels, "_SLOW", -1)
    counts, before = np.zeros(2, np.int64), seconds_compiling()
    assert toy.shift(3) == 8
    assert toy.count(counts, FOR_EVER) == (FOR_EVER, True)
    assert counts.tolist() == [FOR_EVER, 1]
    assert seconds_compiling() > before
    assert sorted(path.name.split("-")[0] for path in cache.glob("*.nbc")) == ["toy.count", "toy.shift"]
    assert [message.split()[0] for message in caplog.messages] == ["Compiling"]


def test_a_large_input_is_compiled_at_once_and_found_by_the_next_run(toy, load, monkeypatch):
    toy.count(np.zeros(3_000_000, np.int64), 1)
    monkeypatch.setattr(kernels, "_interpreter", Interpreter(0.3))
    again = load(toy=TOY)
    assert again.count(np.zeros(2, np.int64), 1) == (1, True)
    assert again.count._dispatcher.stats.cache_hits


@pytest.mark.filterwarnings("error")
def test_interpreted_arithmetic_is_that_of_compiled_code(toy):
    one, other = np.full(1, 1 / 3, np.float32), np.full(1, 1 / 3, np.float32)
    plain = Interpreter(10).run(toy.mix.function, (12345, one, 0.9))
    kernels.always_compile()
    assert (plain, one) == (toy.mix(12345, other, 0.9), other)


def test_what_could_not_be_undone_is_not_interpreted(toy):
    with pytest.raises(NeedsCompiling):
        Interpreter(10).run(toy.count.function, ([0, 0], 1))


def test_ctrl_c_is_heard_during_compilation_and_spoils_nothing(toy):
    heard = threading.Event()

    class Interrupter(logging.Handler):
        def emit(self, record):
            _thread.interrupt_main()
            heard.wait(60)

    kernels.always_compile()
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)  # a job in the background ignores it
    logging.getLogger("blockshop").addHandler(interrupter := Interrupter())
    try:
        with pytest.raises(KeyboardInterrupt):
            toy.shift(3)
    finally:
        heard.set()
        signal.signal(signal.SIGINT, handler)
        logging.getLogger("blockshop").removeHandler(interrupter)
    assert toy.shift(3) == 8


def test_the_tests_notice_a_kernel_that_differs_as_plain_python(toy):
    both_ways = checked(lambda kernel, *arguments: kernel._compiled()(*arguments), 1000)
    assert both_ways(toy.add_flags, np.array([True, False])) == 1
    with pytest.raises(pytest.fail.Exception, match="add_flags as plain Python differs in answer"):
        both_ways(toy.add_flags, np.array([True, True]))

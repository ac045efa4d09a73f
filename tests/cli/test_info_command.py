import pytest

import blockshop as bs
from blockshop import Instance, Job


@pytest.fixture
def info(blockshop):
    def run(instance, *flags):
        bs.write(instance, "instance.json")
        status, out, err = blockshop("info", "instance.json", *flags)
        assert (status, err) == (0, "")
        return [" ".join(line.split()) for line in out.splitlines()]

    return run


def test_a_plain_instance_shows_its_size_loads_bound_and_theorems(info):
    lines = info(Instance([Job("A", 30, ["M1", "M2"]), Job("B", 7, ["M2"])], tick="0.1 ms"))
    expected = ["size 2 jobs, 2 machines, 3 operations", "rules plain", "load 3.7 ms", "bottleneck machine M2"]
    assert set(expected) <= set(lines)
    assert f"M2 3.7 ms {'#' * 30}" in lines
    assert any(line.startswith("four-machines makespan = load") for line in lines)
    assert not any(line.startswith("short ") for line in lines)


def test_a_transmitter_can_be_the_bottleneck_and_no_theorem_then_applies(info):
    lines = info(Instance([Job("A", 3, "M1", source="\x1b[1mS"), Job("B", 2, "M2", source="\x1b[1mS")]))
    assert {"bottleneck transmitter \\x1b[1mS", "transmitter loads", "load 3"} <= set(lines)
    assert lines[-1].startswith("No theorem applies")


def test_the_bound_follows_the_splitting(info):
    lines = info(Instance([Job("A", 3, ["M1", "M2"])]), "--splitting", "full")
    assert any(line.startswith("bound 6: job A") for line in lines)


def test_deadlines_that_cannot_be_met_are_pointed_out(info):
    lines = info(Instance([Job("A", 2, "M1", deadline=3), Job("B", 2, "M1", deadline=3)]))
    assert any(line.startswith("infeasible jobs A and B") for line in lines)


def test_only_the_heaviest_of_many_machines_are_listed(info):
    lines = info(Instance([Job(f"J{size}", size, f"M{size}") for size in range(1, 31)]))
    first = lines.index("machine loads, the heaviest 10 of 30") + 1
    assert [line.split()[0] for line in lines[first : first + 10]] == [f"M{size}" for size in range(30, 20, -1)]


def test_an_empty_instance(info):
    assert info(Instance([])) == ["size 0 jobs, 0 machines, 0 operations", "bound 0: there are no jobs"]


def test_lasers_and_switching_are_among_the_rules(info):
    assert "rules 2 lasers and switching of 5" in info(Instance([Job("A", 3, "M1")], lasers=2, switching=5))


def test_traffic_shows_what_was_understood(blockshop, tmp_path):
    (tmp_path / "bus.csv").write_text("Msg Name,Cycle Time (ms),Groesse,A,B,C\nx,10,8,S,R,R\ny,20,4,,S,R\n")
    status, out, err = blockshop("info", "bus.csv", "--column", "bytes=Groesse", "--rate", "1Mbps", "--overhead", "2B")
    assert (status, err) == (0, "")
    assert {
        "bytes column 'Groesse'",
        "period column 'Cycle Time (ms)', in ms",
        "nodes 3: A, B and C",
        "cycle 20 ms, which holds 3 packets",
        f"C 1.04% {'#' * 30}",
        f"A 0.800% {'#' * 23}",
    } <= {" ".join(line.split()) for line in out.splitlines()}


def test_the_loads_of_packets_are_times(blockshop, tmp_path):
    (tmp_path / "frame.csv").write_text("src,dst,size\nA,B C,1000\nC,B,500\n")
    assert f"B  12 us  {'#' * 30}" in blockshop("info", "frame.csv", "--rate", "1Gbps").out
    assert "Give a line rate" in blockshop("info", "frame.csv").out

from pathlib import Path

import pytest

import blockshop as bs
from blockshop.formats import parse_instance
from blockshop.formats.foreign.dimacs import read_cnf, read_dimacs
from blockshop.instances import FAMILIES, Nae3SatReduction, ThreeSatReduction


def test_generate_writes_json_to_standard_output_by_default(blockshop):
    status, out, err = blockshop("generate", "tuned", 9, 4, "--seed", 5)
    assert (status, err) == (0, "")
    assert parse_instance(out.encode(), "output") == bs.generate("tuned", 9, 4, seed=5)


def test_the_help_describes_every_family(blockshop):
    out = blockshop("generate", "--help").out
    assert all(f"\n  {family} " in out for family in FAMILIES)


def test_the_planted_schedule_verifies_as_optimal(blockshop):
    assert blockshop("generate", "planted", 12, 6, "-o", "planted.json", "--schedule", "hidden.json") == (0, "", "")
    status, out, _ = blockshop("verify", "planted.json", "hidden.json")
    assert status == 0
    assert "optimal" in out


@pytest.mark.parametrize(
    ("question", "witness"),
    [
        ("partition 3 1 1 5", "5"),
        ("partition 3 1 1 5 --machines 5", "5"),
        ("partitionm 1,2,6", "6"),
        ("3-partition numbers.txt", "1 2 7, 2 3 5"),
        ("3-partition 1 2 7 2 3 5 --deadlines", "1 2 7, 2 3 5"),
        ("nae-3sat three.cnf", "1 4"),
        ("modiff-4sat four.cnf", "2 3"),
        ("3sat signed.cnf", "2"),
    ],
)
def test_a_witness_and_a_solvers_schedule_each_make_the_round_trip(blockshop, question, witness):
    Path("numbers.txt").write_text("1 2 7\n2 3 5\n")
    Path("three.cnf").write_text("p cnf 4 2\n1 2 3 0\n2 4 0\n")
    Path("four.cnf").write_text("p cnf 4 1\n1 2 3 4 0\n")
    Path("signed.cnf").write_text("p cnf 3 2\n1 2 -3 0\n-1 -2 3 0\n")

    def reduce(*flags):
        status, out, err = blockshop("reduce", *question.split(), *flags)
        assert (status, err) == (0, "")
        return out.strip()

    reduce("-o", "instance.json")
    reduce("--witness", witness, "-o", "laid.json")
    assert "optimal" in blockshop("verify", "instance.json", "laid.json").out
    assert reduce("--schedule", "laid.json") == witness
    blockshop("solve", "instance.json", "--time-limit", "inf", "--workers", 2, "-o", "found.json")
    assert '"optimal"' in reduce("--witness", reduce("--schedule", "found.json"))


def test_the_formula_between_the_two_steps_can_be_written(blockshop):
    Path("three.cnf").write_text("1 2 3 0\n")
    assert blockshop("reduce", "nae-3sat", "three.cnf", "-o", "four.cnf").status == 0
    assert read_dimacs("four.cnf") == Nae3SatReduction([(1, 2, 3)]).modiff4sat.formula
    Path("often.cnf").write_text("1 -2 0\n" * 4)
    assert blockshop("reduce", "3sat", "often.cnf", "-o", "limited.cnf").status == 0
    assert read_cnf("limited.cnf") == ThreeSatReduction([(1, -2)] * 4).limited


@pytest.mark.parametrize(("flags", "machines"), [((), 6), (("--machines", 6), 6), (("--machines", 5), 5)])
def test_partition_takes_six_machines_unless_told_five(blockshop, flags, machines):
    out = blockshop("reduce", "partition", 1, 1, *flags).out
    assert len(parse_instance(out.encode(), "output").machines) == machines


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("generate nonesuch 3 3", "choose from uniform"),
        ("generate level 3 3 --schedule s.json", "only the planted family"),
        ("generate planted 3 3 -o s.json --schedule ./s.json", "twice"),
        ("generate planted 3 3 -o s.html", "s.html"),
        ("reduce partition 1 x 2", "number 2 is 'x'"),
        ("reduce partition 1,000 2", "'000'"),
        ("reduce partition 1 1 --deadlines", "only 3-partition"),
        ("reduce partition 1 1 --machines 4", "--machines"),
        ("reduce partitionm 1 2 --machines 5", "only partition has"),
        ("reduce 3sat three.cnf --witness ,", "all of clause 1 (1 2 3) false"),
        ("reduce partition 1 3 --witness 1", "not half of 4"),
        ("reduce partition 1 1 --schedule s.json --witness 1", "takes no --witness"),
        ("reduce partition 1 1 -o f.cnf", "f.cnf"),
        ("reduce nae-3sat three.cnf -o three.cnf", "is an input"),
        ("reduce nae-3sat 1 2 3", "one DIMACS file"),
        ("reduce modiff-4sat three.cnf", "three.cnf: MODIFF-4SAT needs 4"),
    ],
)
def test_bad_input_writes_nothing(blockshop, arguments, cause):
    Path("three.cnf").write_text("1 2 3 0\n")
    status, out, err = blockshop(*arguments.split())
    assert (status, out) == (2, "")
    assert cause in err
    assert [path.name for path in Path().iterdir()] == ["three.cnf"]

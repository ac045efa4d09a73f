"""`blockshop reduce`."""

import re
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any

import typer

from blockshop.cli.console import say
from blockshop.cli.running import check_paths, files_first
from blockshop.cli.solve import read_schedule
from blockshop.model.errors import InputError

if TYPE_CHECKING:
    from blockshop.instances import Reduction


class Problem(StrEnum):
    PARTITION = "partition"
    PARTITIONM = "partitionm"
    THREE_PARTITION = "3-partition"
    NAE_3SAT = "nae-3sat"
    MODIFF_4SAT = "modiff-4sat"
    THREE_SAT = "3sat"


def reduce(
    problem: Annotated[Problem, typer.Argument(metavar="PROBLEM", show_default=False, help="One of those above.")],
    question: Annotated[
        list[str],
        typer.Argument(
            metavar="INPUT",
            show_default=False,
            help="The numbers, a file of them, or a formula in a DIMACS file; - is standard input.",
        ),
    ],
    output: Annotated[
        list[str] | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Write .json, .csv or .tsv, not standard output. With nae-3sat or 3sat, .cnf is the formula of the "
            "step between; with --witness, .html, .svg, .png and .pdf draw the schedule. May be repeated.",
        ),
    ] = None,
    deadlines: Annotated[
        bool, typer.Option("--deadlines", help="For 3-partition: use deadlines (Note 2), not releases.")
    ] = False,
    witness: Annotated[
        str | None,
        typer.Option(
            "--witness",
            metavar="NUMBERS",
            help="Write this witness's normal schedule instead: the chosen numbers, the triples one after another, "
            "or the true variables.",
        ),
    ] = None,
    schedule: Annotated[
        str | None, typer.Option("--schedule", metavar="FILE", help="Print this normal schedule's witness instead.")
    ] = None,
    machines: Annotated[
        int | None,
        typer.Option("--machines", metavar="M", min=5, max=6, help="For partition: 6 machines, the default, or 5."),
    ] = None,
) -> None:
    """Build an instance that has a normal schedule exactly when the answer to a hard question is yes.

    \b
    partition    do some numbers make half of the total? (Theorem 4.2, or B on 5 machines)
    partitionm   do some make two thirds of it? (Theorem 4.2)
    3-partition  do they fall into triples of equal sum? (Theorem 4.3)
    nae-3sat     can no clause of up to 3 variables be all equal? (Lemma 4.1)
    modiff-4sat  the same for clauses of exactly 4 (Theorem 4.4)
    3sat         can every clause of up to 3 literals be true? (Theorem C)

    The numbered results are the paper's, and the lettered ones blockshop's own.
    """
    from blockshop.formats.writer import INSTANCE_ENDINGS, RESULT_ENDINGS

    if deadlines and problem is not Problem.THREE_PARTITION:
        raise typer.BadParameter("only 3-partition has a form with deadlines.", param_hint="--deadlines")
    if machines is not None and problem is not Problem.PARTITION:
        raise typer.BadParameter("only partition has a choice of machines.", param_hint="--machines")
    if schedule is not None and (witness is not None or output):
        raise typer.BadParameter("it prints a witness, so takes no --witness or --output.", param_hint="--schedule")
    outputs = output or ["-"]
    has_step_between = problem in (Problem.NAE_3SAT, Problem.THREE_SAT)
    instance_endings = (*INSTANCE_ENDINGS, ".cnf") if has_step_between else INSTANCE_ENDINGS
    check_paths(outputs, [*question, schedule], instance_endings if witness is None else RESULT_ENDINGS)
    reduction = _reduction(problem, question, deadlines, machines)
    if schedule is not None:
        say(_spelt(reduction.witness(read_schedule(schedule, reduction.instance))))
    elif witness is not None:
        _write_schedule(reduction, problem, _whole_numbers(witness, "--witness"), outputs)
    else:
        _write_instance(reduction, outputs)


def _reduction(problem: Problem, question: list[str], deadlines: bool, machines: int | None) -> "Reduction[Any]":
    from blockshop import instances
    from blockshop.formats.files import input_name
    from blockshop.formats.foreign.dimacs import read_cnf, read_dimacs
    from blockshop.formats.problems import blamed_on

    if problem is Problem.PARTITION:
        return (instances.FiveMachineReduction if machines == 5 else instances.PartitionReduction)(_numbers(question))
    if problem is Problem.PARTITIONM:
        return instances.PartitionMReduction(_numbers(question))
    if problem is Problem.THREE_PARTITION:
        return instances.ThreePartitionReduction(_numbers(question), deadlines=deadlines)
    if len(question) > 1:
        raise typer.BadParameter(f"{problem} takes one DIMACS file.", param_hint="INPUT")
    if problem is Problem.THREE_SAT:
        cnf = read_cnf(question[0])
        with blamed_on(input_name(question[0])):
            return instances.ThreeSatReduction(cnf)
    formula = read_dimacs(question[0])
    with blamed_on(input_name(question[0])):
        return (instances.Nae3SatReduction if problem is Problem.NAE_3SAT else instances.Modiff4SatReduction)(formula)


def _numbers(question: list[str]) -> list[int]:
    from blockshop.formats.files import read_text

    if len(question) == 1 and not re.fullmatch(r"[\d\s,;()\[\]{}]*", question[0]):
        return _whole_numbers(read_text(question[0]), question[0])
    return _whole_numbers(" ".join(question), "INPUT")


def _whole_numbers(text: str, place: str) -> list[int]:
    words = re.findall(r"[^\s,;()\[\]{}]+", text)
    for position, word in enumerate(words, 1):
        if not re.fullmatch(r"0|[1-9][0-9]{0,17}", word):  # 1,000 is refused here, by its leading zero
            raise InputError(
                f"{place}: number {position} is {word[:40]!r}, not a whole number of up to 18 plain digits"
            )
    return list(map(int, words))


def _spelt(witness: tuple[Any, ...]) -> str:
    """A witness as `--witness` takes it."""
    if witness and isinstance(witness[0], tuple):
        return ", ".join(map(_spelt, witness))
    return " ".join(map(str, witness))


def _write_schedule(reduction: "Reduction[Any]", problem: Problem, numbers: list[int], outputs: list[str]) -> None:
    from blockshop.formats import write
    from blockshop.instances.normal import normal_result

    triples = [numbers[first : first + 3] for first in range(0, len(numbers), 3)]
    schedule = reduction.schedule(triples if problem is Problem.THREE_PARTITION else numbers)
    for path in files_first(outputs):
        write(normal_result(reduction.instance, schedule, "witness"), path)


def _write_instance(reduction: "Reduction[Any]", outputs: list[str]) -> None:
    from blockshop.formats import write
    from blockshop.formats.files import replace_atomically
    from blockshop.formats.foreign.dimacs import dimacs_bytes
    from blockshop.instances import Nae3SatReduction, ThreeSatReduction

    for path in files_first(outputs):
        if isinstance(reduction, Nae3SatReduction | ThreeSatReduction) and path.lower().endswith(".cnf"):
            between = reduction.limited if isinstance(reduction, ThreeSatReduction) else reduction.modiff4sat.formula
            replace_atomically(path, dimacs_bytes(between))
        else:
            write(reduction.instance, path)

"""Monotone formulas in the DIMACS CNF format: `p cnf VARIABLES CLAUSES`, then clauses that each end in 0."""

import re
from collections.abc import Iterator

from blockshop.formats.files import PathLike, input_name, read_text
from blockshop.formats.problems import blamed_on
from blockshop.instances.formula import Formula
from blockshop.model.errors import InputError

_HEADER = re.compile(r"p\s+cnf\s+(\d{1,18})\s+(\d{1,18})", re.ASCII | re.IGNORECASE)
_LITERAL = re.compile(r"[-+]?\d{1,18}", re.ASCII)


def read_dimacs(path: PathLike) -> Formula:
    """Read a formula with no negated variable. `-` is standard input."""
    text = read_text(path)
    with blamed_on(input_name(path)):
        return parse_dimacs(text)


def parse_dimacs(text: str) -> Formula:
    """The header may be left out, and so may the last 0. A header that is there must agree with the clauses."""
    header: re.Match[str] | None = None
    clauses: list[list[int]] = [[]]
    for number, line in _content(text):
        if line[0] not in "pP":
            _read_literals(line, number, clauses)
        elif header or clauses != [[]] or not (header := _HEADER.fullmatch(line)):
            raise InputError(f"line {number}: expected one header, such as 'p cnf 4 2', ahead of the clauses")
    if not clauses[-1]:
        clauses.pop()
    elif header is None and len(clauses) == 1:  # Several lines without their 0 would pass for one long clause.
        raise InputError("each clause must end in 0")
    if header is None:
        if not clauses:
            raise InputError("there are no clauses and no 'p cnf' header")
        return Formula(clauses)
    if int(header[2]) != len(clauses):
        raise InputError(f"the header's count of clauses is {header[2]}, but the file has {len(clauses)}")
    return Formula(clauses, int(header[1]))


def dimacs_bytes(formula: Formula) -> bytes:
    lines = [f"p cnf {formula.variables} {len(formula.clauses)}"]
    lines += [" ".join(map(str, (*clause, 0))) for clause in formula.clauses]
    return "".join(f"{line}\n" for line in lines).encode()


def _content(text: str) -> Iterator[tuple[int, str]]:
    """The numbered lines that are not comments."""
    for number, line in enumerate(map(str.strip, re.split(r"\r\n?|\n", text)), 1):
        if line.startswith("%"):  # SATLIB's files end with this, and then a stray 0
            return
        if line and line[0] not in "cC":
            yield number, line


def _read_literals(line: str, number: int, clauses: list[list[int]]) -> None:
    for word in line.split():
        if not _LITERAL.fullmatch(word):
            raise InputError(f"line {number}: {word[:40]!r} is not the number of a variable")
        if int(word) < 0:
            raise InputError(f"line {number}: {word} is negated, but the formula must be monotone")
        if int(word):
            clauses[-1].append(int(word))
        elif clauses[-1]:
            clauses.append([])
        else:
            raise InputError(f"line {number}: a clause is empty")

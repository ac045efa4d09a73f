"""Formulas in the DIMACS CNF format: `p cnf VARIABLES CLAUSES`, then clauses that each end in 0."""

import re
from collections.abc import Iterator

from blockshop.formats.files import PathLike, input_name, read_text
from blockshop.formats.problems import blamed_on
from blockshop.instances.formula import Clauses, Cnf, Formula
from blockshop.model.errors import InputError

_HEADER = re.compile(r"p\s+cnf\s+(\d{1,18})\s+(\d{1,18})", re.ASCII | re.IGNORECASE)
_LITERAL = re.compile(r"[-+]?\d{1,18}", re.ASCII)


def read_dimacs(path: PathLike) -> Formula:
    """Read a formula with no negated variable. `-` is standard input."""
    text = read_text(path)
    with blamed_on(input_name(path)):
        return parse_dimacs(text)


def read_cnf(path: PathLike) -> Cnf:
    """Read a formula whose variables may be negated. `-` is standard input."""
    text = read_text(path)
    with blamed_on(input_name(path)):
        return parse_cnf(text)


def parse_dimacs(text: str) -> Formula:
    return Formula(*_parse(text, is_monotone=True))


def parse_cnf(text: str) -> Cnf:
    return Cnf(*_parse(text, is_monotone=False))


def dimacs_bytes(formula: Clauses) -> bytes:
    lines = [f"p cnf {formula.variables} {len(formula.clauses)}"]
    lines += [" ".join(map(str, (*clause, 0))) for clause in formula.clauses]
    return "".join(f"{line}\n" for line in lines).encode()


def _parse(text: str, *, is_monotone: bool) -> tuple[list[list[int]], int | None]:
    """The clauses, and the header's count of variables.

    The header may be left out, and so may the last 0. A header that is there must agree with the clauses, and only
    its count can tell an empty clause from a stray 0.
    """
    header: re.Match[str] | None = None
    clauses: list[list[int]] = [[]]
    for number, line in _content(text):
        if line[0] not in "pP":
            for literal in _literals(line, number, is_monotone):
                if literal:
                    clauses[-1].append(literal)
                elif clauses[-1] or (header and not is_monotone):
                    clauses.append([])
                else:
                    raise InputError(f"line {number}: a clause is empty")
        elif header or clauses != [[]] or not (header := _HEADER.fullmatch(line)):
            raise InputError(f"line {number}: expected one header, such as 'p cnf 4 2', ahead of the clauses")
    if not clauses[-1]:
        clauses.pop()
    elif header is None and len(clauses) == 1:  # Several lines without their 0 would pass for one long clause.
        raise InputError("each clause must end in 0")
    if header is None:
        if not clauses:
            raise InputError("there are no clauses and no 'p cnf' header")
        return clauses, None
    if int(header[2]) != len(clauses):
        raise InputError(f"the header's count of clauses is {header[2]}, but the file has {len(clauses)}")
    return clauses, int(header[1])


def _content(text: str) -> Iterator[tuple[int, str]]:
    """The numbered lines that are not comments."""
    for number, line in enumerate(map(str.strip, re.split(r"\r\n?|\n", text)), 1):
        if line.startswith("%"):  # SATLIB's files end with this, and then a stray 0
            return
        if line and line[0] not in "cC":
            yield number, line


def _literals(line: str, number: int, is_monotone: bool) -> Iterator[int]:
    for word in line.split():
        if not _LITERAL.fullmatch(word):
            raise InputError(f"line {number}: {word[:40]!r} is not the number of a variable")
        if is_monotone and int(word) < 0:
            raise InputError(f"line {number}: {word} is negated, but the formula must be monotone")
        yield int(word)

import pytest
from hypothesis import given
from hypothesis import strategies as st

from blockshop import InputError
from blockshop.formats.foreign.dimacs import dimacs_bytes, parse_cnf, parse_dimacs, read_dimacs
from blockshop.instances import Cnf, Formula


@pytest.mark.parametrize(
    "text",
    [
        "c a comment\np cnf 4 2\n1 2 3 0\n2 4 0\n",
        "p  cnf  4  2 \r\n\r\n 1\t2\r\n3 0 2 4 0\r\n%\r\n0\r\n",
        "1 2 3 0\rc between\r2 4",
        "p cnf 4 2\n1 2 2 3 0\n+2 4 0",
    ],
)
def test_the_usual_spellings_give_one_formula(text):
    assert parse_dimacs(text) == Formula([(1, 2, 3), (2, 4)])


@given(st.lists(st.lists(st.integers(1, 9), min_size=1, max_size=4)), st.integers(9, 12))
def test_what_is_written_reads_back(clauses, variables):
    formula = Formula(clauses, variables)
    assert parse_dimacs(dimacs_bytes(formula).decode()) == formula


@given(st.lists(st.lists(st.integers(-9, 9).filter(bool), max_size=4)))
def test_negated_variables_and_empty_clauses_read_back(clauses):
    assert parse_cnf(dimacs_bytes(Cnf(clauses)).decode()) == Cnf(clauses)


@pytest.mark.parametrize(
    ("text", "cause"), [("1 -2 0\n0\n", "line 2: a clause is empty"), ("p cnf 2 1\n1 -2 0\n0\n", "the file has 2")]
)
def test_a_stray_zero_is_not_taken_for_an_empty_clause(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_cnf(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("p cnf 3 1\n1 -2 3 0", "line 2: -2 is negated"),
        ("p cnf 3 1\n1 x 3 0", "line 2: 'x' is not"),
        ("p cnf 3 2\n1 2 3 0", "clauses is 2, but the file has 1"),
        ("p cnf 2 1\n1 2 3 0", "names variable 3"),
        ("p cnf 3 2\n1 2 0\n0", "line 3: a clause is empty"),
        ("p wcnf 3 1\n1 2 0", "line 1: expected one header"),
        ("1 2 0\np cnf 2 1", "line 2: expected one header"),
        ("1 2 3\n2 4\n", "must end in 0"),
        ("p cnf 999999999999 0", "past the limit"),
        ("c only a comment", "no clauses"),
    ],
)
def test_a_fault_is_named_with_its_file_and_line(tmp_path, text, cause):
    (tmp_path / "bad.cnf").write_text(text, encoding="utf-16")
    with pytest.raises(InputError, match=f"bad.cnf: .*{cause}"):
        read_dimacs(tmp_path / "bad.cnf")


@given(st.binary() | st.text("pcnf 0123-%\n").map(str.encode))
def test_any_bytes_give_a_formula_or_our_own_error(data):
    try:
        formula = parse_dimacs(data.decode("latin-1"))
    except InputError:
        return
    assert all(1 <= variable <= formula.variables for clause in formula.clauses for variable in clause)

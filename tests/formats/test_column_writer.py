"""The quick writer of columns gives what the careful writer of rows does."""

from decimal import Decimal, localcontext
from fractions import Fraction

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from blockshop.formats.tables.columns import Listing, csv_of_cells, name_cells, time_cells
from blockshop.formats.tables.csv_writer import csv_bytes
from blockshop.formats.tables.names import name_cell
from blockshop.model.arrays import offsets
from blockshop.network.sending import Lists
from blockshop.network.times import wholes

NAMES = st.sampled_from(
    ["n1", "7", "a.0", "none", "NA", "1.0", "=x", "-", "a b", "a,b", 'q"', "é", "K", "x\ny", "Unit"]
)


@given(st.lists(NAMES, min_size=1, unique=True), st.data())
def test_names_and_lists(names, data):
    numbers = st.integers(0, len(names) - 1)
    rows = data.draw(st.lists(st.tuples(numbers, st.lists(numbers, max_size=3)), min_size=1, max_size=4))
    lists = Lists(offsets([len(many) for _, many in rows]), np.array([n for _, many in rows for n in many], np.int64))
    columns = [name_cells(names).at(np.array([one for one, _ in rows])), Listing(names).cells(lists)]
    careful = [(name_cell(names[one]), [names[n] for n in many]) for one, many in rows]
    assert csv_of_cells(["one", "many"], [columns], ",") == csv_bytes(["one", "many"], careful)


@given(
    st.lists(st.integers(-(10**4), 10**4) | st.integers(0, 10**25), min_size=1),
    st.sampled_from([1, 5, 8, 1000, 10**20]),
)
def test_times_are_exact(counts, parts):
    with localcontext(prec=100):
        careful = [[(Decimal(count) / parts).normalize()] for count in counts]
    assert csv_of_cells(["t"], [[time_cells(wholes(counts), Fraction(1, parts))]], ",") == csv_bytes(["t"], careful)

"""Past each limit the refusal is clear, in a process that may take no more than 2 GiB."""

import os
import subprocess
import sys
import zipfile

import pytest

import blockshop as bs
from blockshop.formats import render
from blockshop.formats.tables import table
from blockshop.formats.tables.text import delimited
from tests.formats.workbooks import edited, ods, xlsx

pytest.importorskip("resource")

PROGRAM = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))
from blockshop import InputError
from blockshop.formats.detect import read_any
try:
    getattr(read_any(sys.argv[1]), "packets", None)
except InputError as error:
    print(error)
"""
ROWS = [["duration", "machines"], [1, "M"], ["far"]]
STREAMS = "stream,src,dst,size,period,deadline,jitter\n"
MACHINES = [f"M{number}" for number in range(1000)]


def refusal(path):
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}  # each of its threads reserves address space
    command = [sys.executable, "-c", PROGRAM, path]
    return subprocess.run(command, capture_output=True, text=True, check=True, env=environment).stdout


def far_cell():
    return edited(edited(xlsx(S=ROWS), b'r="A3"', b'r="XFD1048576"'), b'<row r="3"', b'<row r="1048576"')


def repeated_cells():
    row, cell = b"<table:table-row", b"<table:table-cell"
    book = edited(ods(S=ROWS), row, row + b' table:number-rows-repeated="1000000"')
    return edited(book, cell, cell + b' table:number-columns-repeated="8000"')


CASES = {
    "a far-off cell": (far_cell, "limit of 20,000,000 cells"),
    "repeat counts": (repeated_cells, "limit of 20,000,000 cells"),
    "nesting": (lambda: '{"format": ' + "[" * 10**6, "limit of 100 levels"),
    "nesting in records": (lambda: "[" * 101 + "]" * 101, "limit of 100 levels"),
    "horizon": (lambda: "duration,machines\n" + f"{2**59},M\n" * 3, "limit of 2^60"),
    "unrolling": (lambda: STREAMS + "0,1,[2],1,1000003,9,0\n1,1,[2],1,999983,9,0\n", "limit of 1,000,000 unrolled"),
    "unrolled operations": (
        lambda: STREAMS + f"0,1,{' '.join(MACHINES)},1,1,1,0\n1,1,2,1,20000,9,0",
        "10,000,000 copies",
    ),
    "operations": (lambda: "duration,machines\n" + f"1,{'1 2 3 4 5 6 7 8 9 0 ' * 100}\n" * 10001, "10,000,000 op"),
    "broadcasts": (lambda: "src,dst,size\n" + "".join(f"n{node},*,1\n" for node in range(4000)), "10,000,000 op"),
    "an open shop's size": (lambda: "100000 100000\n1 2\n", "limit of 10,000,000 operations"),
    "rows": (lambda: "duration,machines\n" + "1,M\n" * 10_000_001, "limit of 10,000,000 rows"),
    "columns": (lambda: "duration,machines" + ",x" * 20000 + "\n1,M", "limit of 16,384 columns"),
}


@pytest.mark.parametrize("case", CASES)
def test_past_a_limit(saved, case):
    make, message = CASES[case]
    assert message in refusal(saved(make()))


def test_a_file_that_is_too_large(saved):
    os.truncate(path := saved(""), 2**32)
    assert "limit of 512 MiB" in refusal(path)


def test_a_workbook_that_unpacks_to_too_much(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "book.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for number in range(257):
            archive.writestr(f"xl/worksheets/sheet{number}.xml", bytes(2**20))
    assert "limit of 256 MiB" in refusal(path)


@pytest.mark.parametrize("bulk_from", [0, 10**9])
def test_a_table_that_we_could_have_written_has_no_limit_on_cells(saved, monkeypatch, bulk_from):
    for module in table, delimited:
        monkeypatch.setattr(module, "MAX_CELLS", 10)
    monkeypatch.setattr(delimited, "BULK_FROM", bulk_from)
    instance = bs.Instance([bs.Job(f"J{job}", 1, ["M"], release=job) for job in range(9)])
    assert bs.read(saved(render(instance, ".csv"))) == instance
    with pytest.raises(bs.InputError, match="limit of 10 cells"):
        bs.read(saved("duration,machines,note\n" + "1,M,x\n" * 9))

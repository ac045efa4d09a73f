from datetime import date

import pytest

import blockshop as bs
from blockshop.formats import parse_instance
from blockshop.formats.tables.workbooks import sheets
from tests.formats.workbooks import edited, ods, xlsx

HEADER = ["job", "duration", "machines", "deadline"]
ROWS = [["Week 1"], [], HEADER, [1.0, 0.1 + 0.2, "M1 M2", 9], ["007", 1.234, 2.0]]
INSTANCE = bs.Instance([bs.Job("1", 300, ["M1", "M2"], 0, 9000), bs.Job("007", 1234, ["2"])], tick="0.001")
OTHER = [HEADER, ["X", 1, "M"]]


def parse(data, sheet=None):
    return parse_instance(data, "book", sheet=sheet)


@pytest.mark.parametrize("make", [xlsx, ods])
def test_the_sheet_with_the_table_is_found(make):
    assert parse(make(Notes=[["Read me"]], Empty=[], Jobs=ROWS)) == INSTANCE


@pytest.mark.parametrize("sheet", ["Jobs", "jobs", "2", 2])
def test_a_sheet_is_chosen_by_name_or_number(sheet):
    assert parse(xlsx(Old=OTHER, Jobs=ROWS), sheet) == INSTANCE


def test_of_several_tables_the_first_is_read_with_a_warning():
    with pytest.warns(bs.BlockshopWarning, match="read the sheet 'Jobs' and not 'Old'"):
        assert parse(xlsx(Jobs=ROWS, Old=OTHER)) == INSTANCE


def test_one_workbook_may_hold_traffic_and_receivers(saved):
    path = saved(xlsx(Map=[["node", "channel"], ["B", 1]], Frame=[["src", "dst", "size"], ["A", "B", 64]]))
    assert bs.read_receivers(path) == {"B": "1"}
    assert bs.read_traffic(path).packets == (bs.Packet("P1", "A", "B", 64),)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (["J", "x", "M"], "sheet 'S', row 6, column 'duration': 'x' is not a number"),
        (["J", 1, "M", "#DIV/0!"], "column 'deadline': '#DIV/0!' is the result of a formula that failed"),
        (["J", 1, "M", "=1+1"], "column 'deadline': the formula was never calculated"),
        (["J", 1, date(2026, 1, 2)], "column 'machines': '2026-01-02' is a date"),
    ],
)
def test_a_fault_has_the_row_that_the_spreadsheet_shows(row, message):
    with pytest.raises(bs.InputError, match=message):
        parse(xlsx(corner=(5, 3), S=[HEADER, row]))


def test_a_calculated_formula_is_its_value():
    book = edited(xlsx(S=[HEADER, ["J", 1, "M", 77]]), b"<v>77</v>", b"<f>7*11</f><v>77</v>")
    assert parse(book).jobs[0].deadline == 77


def test_a_failed_formula_in_ods_does_not_vanish():
    cell = b'office:value-type="string"><text:p>#REF!'
    with pytest.raises(bs.InputError, match="formula that failed"):
        parse(edited(ods(S=[HEADER, ["J", 1, "M", "#REF!"]]), cell, b'office:string-value="" ' + cell))


def test_the_empty_rows_that_libreoffice_adds_cost_nothing():
    blank = b'<table:table-row table:number-rows-repeated="1048570">'
    blank += b'<table:table-cell table:number-columns-repeated="16384"/>'
    end = b"</table:table>"
    assert parse(edited(ods(Jobs=ROWS), end, blank + b"</table:table-row>" + end)) == INSTANCE


def test_a_cell_merged_across_rows():
    rows = [["duration", "machines", "source"], [1, "M", "A"], [2, "M"], [3, "M"]]
    merge = b'</sheetData><mergeCells><mergeCell ref="E6:E7"/></mergeCells>'
    assert [job.source for job in parse(edited(xlsx((5, 3), S=rows), b"</sheetData>", merge)).jobs] == ["A", "A", None]
    with pytest.warns(bs.BlockshopWarning, match="merged across rows"):
        parse(edited(ods(S=rows), b"><text:p>A", b' table:number-rows-spanned="2"><text:p>A'))


def test_a_list_that_spills_into_the_next_cell_is_refused():
    with pytest.raises(bs.InputError, match="'M2' lies beyond"):
        parse(xlsx(S=[["duration", "machines"], [1, "M1", "M2"]]))


def test_a_sheet_that_is_not_there():
    with pytest.raises(bs.InputError, match="no sheet 'Job'; the sheets are 'Old' and 'Jobs'"):
        parse(xlsx(Old=OTHER, Jobs=ROWS), "Job")
    with pytest.raises(bs.InputError, match="not a workbook"):
        parse(b"duration,machines\n1,M", "Jobs")


@pytest.mark.parametrize("data", [xlsx(S=ROWS)[:900], edited(xlsx(S=ROWS), b"</sheetData>", b"<"), b"\xd0\xcf\x11\xe0"])
def test_a_damaged_workbook(data):
    with pytest.raises(bs.InputError, match=r"^book.*workbook"):
        parse(data)


def test_memory_is_capped_where_the_system_does_not_do_it(monkeypatch):
    monkeypatch.setattr(sheets, "_SYSTEM_CAPS_MEMORY", False)
    assert parse(xlsx(S=ROWS)) == INSTANCE
    monkeypatch.setattr(sheets, "MAX_WORKBOOK_MEMORY", 2**20)
    with pytest.raises(bs.InputError, match="past the limit"):
        parse(xlsx(S=ROWS))

import io
import sys

import pytest

import blockshop as bs
from blockshop.formats import parse_instance

CLEAN = "job,duration,machines,release,deadline,source\n007,30,M1 M2,0,1200,Zürich\nJ2,2,M2,5,,\n"
INSTANCE = bs.Instance([bs.Job("007", 30, ["M1", "M2"], 0, 1200, "Zürich"), bs.Job("J2", 2, ["M2"], 5)])


def parse(text):
    return parse_instance(text.encode() if isinstance(text, str) else text, "in.csv")


def machine_lists(*cells):
    quoted = (cell.replace('"', '""') for cell in cells)
    return [job.machines for job in parse("duration,machines\n" + "".join(f'1,"{cell}"\n' for cell in quoted)).jobs]


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        *(CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", "\r\r\n"),
        CLEAN.rstrip(),
        *(CLEAN.replace(",", delimiter) for delimiter in (";", "\t", "|", " , ")),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "sep=:\n" + CLEAN.replace(",", ":"),
        "Jobs of the week, by source\nDuration,10\n\n" + CLEAN.replace("\n", "\n,,,,,\n\n"),
        CLEAN + "# the end\n" + CLEAN.partition("\n")[0],
        CLEAN.replace("\n", ",,\n"),
        CLEAN.replace("5,,", "5"),
        CLEAN.replace("30", "30.0").replace("1200", "1.2e3"),
        CLEAN.replace("30", "３０").replace("1200", "1 200").replace("M1 M2", "M1\xa0M2"),
        CLEAN.replace("ü", "u\u0308"),
        CLEAN.replace("M1 M2", "[M1, M2]"),
        CLEAN.replace("M1 M2", '["M1", "M2"]'),
        CLEAN.replace("M1 M2", "['M1', 'M2']"),
        f"```csv\n{CLEAN}```\n",
        "SRC,Due date,Machine(s),Processing Time,Job ID,readyTime\nZürich,1200,M1 M2,30,007,\n,-,M2,2,J2,5\n",
        ",job,duration,machines,release,deadline,source\n0,007,30,M1 M2,0,1200.0,Zürich\n1,J2,2,M2,5,NaN,\n",
        CLEAN.replace("job", ""),
        "job,duration,machine,release,deadline,source\n007,30,M1,,1200,Zürich\nJ2,2,M2,5,,\n007,30.0,M2,0,1200,Zürich",
        "job,duration,M1,M2,release,deadline,source\n007,30,1,x,0,1200,Zürich\nJ2,2,0,1.0,5,,\n",
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(text):
    assert parse(text) == INSTANCE


@pytest.mark.parametrize("name", ["jobs.CSV", "jobs", "jobs.txt", "jobs.json", "jobs.xlsx"])
def test_the_ending_does_not_matter(saved, name):
    assert bs.read(saved(CLEAN, name)) == INSTANCE


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(CLEAN.encode("utf-16"))))
    assert bs.read("-") == INSTANCE


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ("Zürich", "Genève")),
        ("cp1250", ("Łódź", "Kraków", "Gdańsk")),
        ("cp1251", ("Москва", "Казань")),
        ("cp1253", ("Αθήνα", "Πάτρα")),
        ("cp932", ("東京", "大阪", "ノード")),
        ("gbk", ("北京", "上海", "节点")),
    ],
)
@pytest.mark.parametrize("form", ["duration,machines\n1,{}\n", '[{{"duration": 1, "machines": "{}"}}]'])
def test_a_code_page_is_read_with_a_warning(encoding, names, form):
    with pytest.warns(bs.BlockshopWarning, match="read as code page"):
        assert parse(form.format(" ".join(names)).encode(encoding)).machines == names


def test_the_list_spellings_may_be_mixed():
    cells = ["A B", "A;B", "A | B", "A,B", "[A, B]", "['A', 'B']", '["A","B"]', "{A, B}", "('A', 'B')", "['A' 'B']"]
    cells += ["[A B]", "A,\nB", "A; B;", "[np.str_('A'), np.str_('B')]", "A，B"]
    assert machine_lists(*cells) == [("A", "B")] * len(cells)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["Main link;Spare", "Main link"], [("Main link", "Spare"), ("Main link",)]),
        (["Link 1, Link 2", "Link 3"], [("Link 1", "Link 2"), ("Link 3",)]),
        (["['Main link']", "Main link;"], [("Main link",)] * 2),
        (["M1;M2", "M3 M4"], [("M1", "M2"), ("M3", "M4")]),
        (["'t Hooft;O'Neil"], [("'t Hooft", "O'Neil")]),
        (["1.0", "1 2", "007"], [("1",), ("1", "2"), ("007",)]),
        (["1.0", "1.5"], [("1.0",), ("1.5",)]),
    ],
)
def test_names_in_lists(cells, expected):
    assert machine_lists(*cells) == expected


@pytest.mark.parametrize(
    ("cells", "last"),
    [
        (["Machine 1", "Machine 2"], ("Machine 2",)),
        (["Front;Side", "Rear camera"], ("Rear camera",)),
        (["Front;Side", "Front Rear"], ("Front", "Rear")),
        (["M1 M2;M3"], ("M1 M2", "M3")),
    ],
)
def test_a_space_that_could_go_either_way_is_mentioned(cells, last):
    with pytest.warns(bs.BlockshopWarning, match="was read as"):
        assert machine_lists(*cells)[-1] == last


@pytest.mark.parametrize(
    ("delimiter", "cells", "ticks", "tick"),
    [
        (",", ["0.1", "0.25"], [10, 25], "0.01"),
        (",", ["1.234"], [1234], "0.001"),
        (",", ["1,234.5", "2,000"], [12345, 20000], "0.1"),
        (",", ["1,234,567", "12,34,567", "1'000"], [1234567, 1234567, 1000], None),
        (";", ["1,5", "1.234", "1,234"], [1500, 1234000, 1234], "0.001"),
        (";", ["1.5", "1.234"], [1500, 1234], "0.001"),
        (";", ["0,125", "1.234,5"], [125, 1234500], "0.001"),
        (",", ["1.5 us", "20ns", "1 µs"], [1500, 20, 1000], "1 ns"),
        (",", ["1.5 ms"], [15], "0.1 ms"),
        (",", ["2 min", "1s"], [120, 1], "1 s"),
        (",", ["9007199254740993"], [2**53 + 1], None),
    ],
)
def test_numbers_are_exact(delimiter, cells, ticks, tick):
    instance = parse(f"duration{delimiter}machines\n" + "".join(f'"{cell}"{delimiter}M\n' for cell in cells))
    assert (instance.duration.tolist(), instance.tick) == (ticks, tick)


@pytest.mark.parametrize(
    "header",
    ["duration_us,release_ns", "Duration (µs),Release [ns]", "durationUs,release in ns", "duration,release\nus,ns"],
)
def test_units_in_the_header(header):
    first, _, units = header.partition("\n")
    instance = parse(f"{first},machines\n{units}\n2,30,M\n")
    assert (instance.jobs, instance.tick) == ((bs.Job("J1", 2000, ["M"], 30),), "1 ns")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("duration,machines,dedline,owner\n1,M,5,me\n", r"ignored column 'dedline' \(did you mean 'deadline'\?\) and"),
        ("duration,M,relase\n1,1,0\n", "ignored column 'relase'"),
        ("duration,machines\n1,M\n0,N\n", "skipped 1 job of duration 0: 'J2'"),
        ("job,duration,machines\nJ1,1,M\nTotal,1,\n", "skipped the totals in row 3"),
        ("duration,machines,source\n1,M,NA\n", "read 'NA' in column 'source' as no source"),
        ("duration (days),machines\n1,M\n", "'days' .* is not a known unit"),
        ("duration,machines\n0.9999999999999999,M\n", "floating-point noise"),
    ],
)
def test_what_is_passed_over_is_mentioned_once(text, message):
    with pytest.warns(bs.BlockshopWarning, match=message) as caught:
        assert parse(text) == bs.Instance([bs.Job("J1", 1, ["M"])])
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("job,durration,machines\nJ,1,M", "row 1: .* needs a 'duration' column; is 'durration' meant"),
        ("job,duration,mashines\nJ,1,M", "row 1: .* needs a 'machines' column; is 'mashines' meant"),
        ("J1,3,M1\nJ2,4,M2", "found no header"),
        ("duration,machines,Duration\n1,M,2", "columns 1 and 3 are both 'duration'"),
        ("duration,machines\n1,M1,M2", "row 2: 'M2' lies beyond the header's 2 columns"),
        ('duration,machines,note\n1,M,"a\n2,M,b\n', "row 2: a quote"),
        ('duration,machines,note\n1,M,"a\n2,M,"b\n3,M,c', "row 2: a quote"),
        ('duration,machines\n"1,234",M', "row 2, column 'duration': '1,234' is ambiguous"),
        ("duration;machines\n1.234;M", "'1.234' is ambiguous"),
        ("duration;machines\n1,5;M\n2.5;M\n1.234;M", "row 4, .* ambiguous"),
        ("duration,machines\n1 2,M", "'1 2' is not a number"),
        ("duration,machines\n3 kg,M", "'3 kg' is not a time"),
        ("duration,machines\n1e30,M", "past the limit"),
        ("duration,machines,release\n1 ms,M,5", "column 'release': '5' has no unit"),
        ("duration,machines,deadline\n1,M,#REF!", "formula that failed"),
        ("duration,machines\n1,", "row 2, column 'machines': job 'J1' has no machines"),
        ("duration,machines\n1,[M1", "never closed"),
        ("duration,machines\n1,M M", "'M' is listed twice for 'J1'"),
        ("job,duration,machine\nJ,1,M\nJ,1,M", "row 3, .* 'M' is listed twice for 'J'"),
        ("job,duration,machine\nJ,1,A\nJ,2,B", "row 3, column 'duration': job 'J' has '2' here, but '1' in row 2"),
        ("job,duration,machine,source\nJ,1,A,x\nJ,1,B,y", "job 'J' has 'y' here, but 'x' in row 2"),
        ("duration,A,B\n1,1,2\n1,0,1", "row 2, column 'B': '2' is neither 0 nor 1"),
        ("duration,A,B\n1,1,0\n1,0,0", "row 3.* has no machines"),
        ("duration,machines,tuning\n1,M,2\n1,M,3", "row 3, column 'tuning': '3' differs"),
        ("duration,machines,resolution\n3,M,2", "not a multiple of the resolution"),
        ("duration,machines\n1,Ж Ж1\n".encode() + b"\xff", "line 3: the text is UTF-8, but is damaged"),
        (b"\x89PNG\0\0\0\r", "is not text"),
        (" \n", "is empty"),
    ],
)
def test_a_fault_is_named(text, message):
    with pytest.raises(bs.InputError, match=f"^in.csv.*{message}"):
        parse(text)


def test_a_traffic_table_with_a_time_column_is_not_taken_for_jobs():
    with pytest.raises(bs.InputError, match="a traffic table"):
        parse("src,dst,size,time\nA,B,1,5")


def test_a_column_for_each_machine_may_be_headed_machine_1():
    assert parse("duration,Machine 1,Machine 2\n1,0,1").jobs[0].machines == ("Machine 2",)


def test_several_faults_come_at_once_in_row_order():
    with pytest.raises(bs.InputError) as error:
        parse("Title\n\njob,duration,machines,release\nA,1,M,-4\n\nB,\x1b[2Jx,M,0\n,1,M,0\n")
    assert str(error.value).splitlines() == [
        "in.csv, row 4, column 'release': '-4' is negative",
        r"in.csv, row 6, column 'duration': '\x1b[2Jx' is not a number",
        "in.csv, row 7, column 'job': the cell is empty",
    ]


def test_lasers_and_switching_are_settings():
    instance = parse("duration_ns,machines,lasers,switching_us\n3,M1 M2,2,0.5\n4,M1,,\n")
    assert (instance.lasers, instance.switching) == (2, 500)
    with pytest.raises(bs.InputError, match="row 2, column 'lasers': '0' is not a whole number of lasers"):
        parse("duration,machines,lasers\n3,M1,0\n")


def test_a_period_among_jobs_is_not_merely_ignored():
    with pytest.warns(bs.BlockshopWarning, match="'period' looks like a period, but was NOT used: each job runs once"):
        parse("duration,machines,period\n3,M1,10\n")

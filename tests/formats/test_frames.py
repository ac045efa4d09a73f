from datetime import timedelta
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pytest

import blockshop as bs

RECORDS = [
    {"job": "007", "duration": 0.1, "machines": ["Main link", "B"], "deadline": 9, "source": 1},
    {"job": "J2", "duration": 0.2, "machines": ["Main link"], "deadline": None, "source": None},
]
INSTANCE = bs.Instance([bs.Job("007", 1, ["Main link", "B"], 0, 90, "1"), bs.Job("J2", 2, ["Main link"])], tick="0.1")


@pytest.mark.parametrize(
    "table",
    [
        RECORDS,
        pd.DataFrame(RECORDS),
        pd.DataFrame(RECORDS).convert_dtypes(),
        pd.DataFrame(RECORDS).set_index("job"),
        pd.DataFrame(RECORDS).set_index("job").rename_axis(None),
        pd.DataFrame(RECORDS).reset_index(),
        pd.DataFrame(RECORDS).astype({"duration": "float32"}),
        pd.DataFrame(RECORDS).to_dict("list"),
        pd.DataFrame(RECORDS).to_dict(),
        pl.DataFrame(RECORDS),
        pl.DataFrame(RECORDS).cast({"duration": pl.Float32}).lazy(),
        [list(RECORDS[0]), *(list(record.values()) for record in RECORDS)],
    ],
)
def test_records_and_frames(table):
    assert bs.from_table(table) == INSTANCE


def test_what_pandas_saves_reads_back(saved):
    frame = pd.DataFrame(RECORDS)
    assert bs.read(saved(frame.to_csv())) == INSTANCE
    assert bs.read(saved(frame.to_csv(sep=";", decimal=","))) == INSTANCE
    assert bs.read(saved(frame.to_json(orient="records"))) == INSTANCE


def test_python_values():
    durations = [timedelta(microseconds=2), pd.Timedelta(5, "ns"), np.timedelta64(1, "us"), "7 ns"]
    instance = bs.from_table({"duration": durations, "machines": [np.array([1, 2]), {"2", "1"}, (1.0, 2), "1 2"]})
    assert (instance.duration.tolist(), instance.tick, instance.machines) == ([2000, 5, 1000, 7], "1 ns", ("1", "2"))


def test_traffic_and_receivers_from_frames():
    traffic = bs.read_traffic(pl.DataFrame({"src": [1], "dst": [[2, 3]], "size": [64.0]}))
    assert traffic.packets == (bs.Packet("P1", "1", ["2", "3"], 64),)
    assert bs.read_receivers(pd.DataFrame({"node": [2, 3], "channel": [1.0, 2.0]})) == {"2": "1", "3": "2"}


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ([{"duration": 1, "machines": "M"}, {"duration": True, "machines": "M"}], "row 2, column 'duration': 'TRUE'"),
        ([{"duration": 1, "machines": ["M", None]}], "an item that is not a name"),
        ({"duration": [1, 2], "machines": ["M"]}, "as long as the others"),
        ([1, 2], "must all be records"),
        (None, "expected records or a data frame"),
    ],
)
def test_a_fault_is_named(table, message):
    with pytest.raises(bs.InputError, match=message):
        bs.from_table(table)


def test_a_matrix_has_a_row_for_each_job():
    expected = bs.Instance([bs.Job("J1", 15, ["M1", "M3"]), bs.Job("J2", 20, ["M3"])], ["M1", "M2", "M3"], tick="0.1")
    assert bs.from_matrix([Decimal("1.5"), 2], [[1, 0, 1], [0, 0, 1]]) == expected
    assert bs.from_matrix(np.array([1.5, 2]), np.array([[1, 0, 1], [0, 0, 1]], dtype=bool)) == expected


def test_a_labelled_matrix_is_matched_by_label():
    matrix = pd.DataFrame([[1, 0], [0, 1]], index=["a", "b"], columns=["x", "y"])
    assert bs.from_matrix(pd.Series({"b": 2, "a": 1}), matrix).jobs == (bs.Job("a", 1, "x"), bs.Job("b", 2, "y"))


@pytest.mark.parametrize(
    ("durations", "matrix", "message"),
    [
        ([1, 2, 3], [[1, 0, 1], [0, 1, 1]], "3 durations, but the matrix has 2 rows"),
        ([1], [[1, 2]], "row 1, column 2: '2' is not the number 0 or 1"),
        ([1], [[1, np.nan]], "'nan' is not the number"),
        ([1, 1], [[1, 0], [1]], "equal length"),
        ([1, 1], [1, 0], "equal length"),
        ([1, -1], [[1], [1]], "row 2.* is negative"),
        ([1, None], [[1], [1]], "row 2.* empty"),
        ([1], [[0]], "has no machines"),
    ],
)
def test_a_fault_in_a_matrix_is_named(durations, matrix, message):
    with pytest.raises(bs.InputError, match=message):
        bs.from_matrix(durations, matrix)

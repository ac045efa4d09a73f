"""Communication matrices, with a column for each node, and square ones."""

import pytest

from blockshop import Packet, Stream
from tests.formats.workbooks import xlsx

BUS = (Stream("x", "A", ["B", "C"], 8, "10 ms"), Stream("y", "B", ["C"], 4, "20 ms"))
SIGNAL_ROWS = """Msg Name,Msg ID,Cycle Time (ms),Msg Length (Byte),Signal Name,Length,Offset,Unit,A,B,C
x,0x1,10,8,,,,,S,,
,,,,rpm,16,-40,s,S,R,
,,,,heat,8,0,s,S,R,R
y,0x2,20,4,open,1,0,s,,S,R
"""


@pytest.mark.parametrize(
    "text",
    [
        "Message;Cycle Time (ms);DLC;A;B;C\nx;10;8;Tx;Rx;Rx\ny;20;4;-;tx;rx",
        "Message,Cycle Time (ms),DLC,Nodes,,\n,,,A,B,C\nx,10,8,s,r,r\ny,20,4,,s,r",
        "Message,Cycle Time (ms),DLC,Sender,B,C\nx,10,8,A,x,x\ny,20,4,B,,x",
        "Message  Cycle Time (ms)  DLC  A  B  C\nx        10               8    S  R  R\n"
        "y        20               4       S  R",
        "message,signal,sender,receivers,bytes,period_ms\nx,rpm,A,B,8,10\nx,heat,A,B C,8,10\ny,,B,,4,20\n,open,,C,,",
    ],
)
def test_a_communication_matrix(traffic, text):
    assert traffic(text).streams == BUS


def test_the_columns_of_signals_are_not_taken_for_the_message_s(traffic):
    assert traffic(SIGNAL_ROWS, "ignored column 'Length' and column 'Unit'").streams == BUS


def test_the_matrix_is_found_in_a_workbook(traffic):
    rows = [["Body bus"], *(line.split(",") for line in SIGNAL_ROWS.splitlines())]
    assert traffic(xlsx(History=[["Name", "Date"], ["v1", "May"]], Matrix=rows), "ignored").streams == BUS


def test_faults_in_a_matrix_are_named(traffic, refusal):
    assert "row 4, column 'B': 'Q' is not a mark" in refusal("name,DLC,A,B\nx,8,S,R\ny,8,S,R\nz,8,S,Q")
    assert "needs a 'bytes' column" in refusal("Message,Signal,Length (bit),A,B\nx,rpm,16,S,R")
    assert "row 2, column 'name': the cell is empty" in refusal("name,DLC,A,B\n,8,S,S\ny,8,S,R")
    assert "needs a 'source' column" in refusal("Message,DLC,Direction\nx,8,Tx\ny,8,Rx")
    assert traffic("name,DLC,A,B,C\nx,8,S,S,R", "first of the several senders of 1 message: x").senders == ("A",)


@pytest.mark.parametrize(
    "text",
    [
        ",1,2,3\n1,0,1000,500\n2,250,0,0\n3,0,0,0",
        "Demands\nfrom/to (kB);3;2;1;Total\n1;0,5;1;-;1,5\n2;;x;0,25;0,25\nTotal;0,5;1;0,25;1,75",
        "Demand in kB\n,1,2,3\n1,0,1,0.5\n2,0.25,0,0",
        "dst\\src,1,2,3\n1,,250,\n2,1000,,\n3,500,,",
        "     1     2    3\n1    0  1000  500\n2  250     0    0\n3    0     0    0",
        xlsx(S=[[None, 1, 2, 3], [1, 0, 1000, 500], [2, 250, 0, 0], [3, 0, 0, 0]]),
    ],
    ids=range(6),
)
def test_a_square_matrix(traffic, text):
    expected = {Packet("1>2", "1", "2", 1000), Packet("1>3", "1", "3", 500), Packet("2>1", "2", "1", 250)}
    assert set(traffic(text).packets) == expected


@pytest.mark.parametrize("text", ["0,7,0\n0,0,0\n5,0,0", "0 7 0\n0 0 0\n5 0 0", "1,2,3\n0,7,0\n0,0,0\n5,0,0"])
def test_a_square_matrix_without_names_down_its_side(traffic, text):
    assert traffic(text, "row i sends to column j").packets == (Packet("1>2", "1", "2", 7), Packet("3>1", "3", "1", 5))


def test_faults_in_a_square_matrix_are_named(refusal):
    assert "row 3, column 'A': 'lots' is not a number" in refusal(",A,B\nA,0,1\nB,lots,0")
    assert "row 2, column 'B': 'lots' is not a number" in refusal(",A,B,C\nA,0,lots,1\nB,1,0,1\nC,1,1,0")
    assert "Mbps, which is a rate" in refusal("Mbps,A,B\nA,0,1\nB,1,0")
    assert "Mbps, which is a rate" in refusal("Demand in Mbps\n,A,B\nA,0,1\nB,1,0")
    assert "row 2: between spaces, every node needs a size" in refusal("   A  B  C\nA     1  2\nB  1  0  2\nC  1  2  0")


def test_the_two_sides_of_a_square_matrix_are_matched(traffic):
    for text in ",A,B,Remarks\na,0,1,checked\nb,0,0,", "a,b,from\n0,1,a\n0,0,b":
        assert traffic(text).packets == (Packet("a>b", "a", "b", 1),)
    traffic(",a,b,c\na,0,1,1\nb,1,0,1\nd,1,1,1", "only one side of the matrix: 'c' and 'd'")


def test_a_square_matrix_longer_than_the_rows_that_are_searched(traffic):
    text = "\n".join(",".join("9" if column == (row + 1) % 120 else "0" for column in range(120)) for row in range(120))
    assert traffic(text, "row i sends").packets[-1] == Packet("120>1", "120", "1", 9)

import pytest

from blockshop import Packet, Stream

DBC = """VERSION ""
NS_ :
    BO_TX_BU_
    CM_
BU_: PUMP VALVE PANEL

BO_ 2147483905 PumpState: 8 PUMP
 SG_ Rpm M : 0|16@1+ (1,0) [0|9000] "1/min, °" VALVE, PANEL
 SG_ 2nd m1 : 16|8@1+ (1,0) [0|0] ""  Vector__XXX

BO_ 258 ValveState : 4 VALVE
SG_ Open : 0|1@1+ (1,0) [0|1] "" PANEL

BO_ 3221225472 VECTOR__INDEPENDENT_SIG_MSG: 0 Vector__XXX
CM_ BO_ 258 "Over two lines, with a 5" pipe:
SG_ is no signal here";
CM_ "never closed
"""
PUMP, VALVE = ("PumpState", "PUMP", ["VALVE", "PANEL"], 8), ("ValveState", "VALVE", ["PANEL"], 4)


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_a_message_goes_to_the_receivers_of_all_its_signals(traffic, end):
    assert traffic(DBC.replace("\n", end)).packets == (Packet(*PUMP), Packet(*VALVE))


def test_a_cycle_time_is_a_period(traffic):
    text = (
        DBC
        + 'BA_DEF_DEF_ "GenMsgCycleTime" 50;\nBA_ "GenMsgCycleTimeFast" BO_ 258 1;\nBA_ "GenMsgCycleTime" BO_ 257 10;'
    )
    assert traffic(text).streams == (Stream(*PUMP, "10 ms"), Stream(*VALVE, "50 ms"))


def test_further_senders_are_alternatives(traffic):
    text = DBC.replace("4 VALVE", "4 Vector__XXX") + "\nBO_TX_BU_ 258 : VALVE,PUMP;"
    assert traffic(text, "several senders of 1 message: ValveState").packets[1] == Packet(*VALVE)


def test_two_messages_of_one_name_stay_two(traffic):
    assert len(traffic(DBC.replace("ValveState", "PumpState")).packets) == 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (DBC.replace(": 4 VALVE", ": VALVE"), "line 11: expected BO_ ID NAME: SIZE SENDER"),
        (DBC + 'BA_ "GenMsgCycleTime" BO_ 258 fast;', "message 'ValveState' of line 11: 'fast' is not a number"),
        ("BU_: A B\n", "defines no message"),
        ('BO_ 1 M: 8 A\n SG_ S : 0|1@1+ (1,0) [0|1] "" XXX\n', "it names no receiver"),
    ],
)
def test_a_fault_is_named(refusal, text, message):
    assert message in refusal(text)


def test_comments_in_mixed_encodings_do_no_harm(traffic):
    assert traffic((DBC + 'CM_ "Füllstände";').encode() + b'\nCM_ "90\xb0";').packets == (Packet(*PUMP), Packet(*VALVE))

"""The quick reader of our own JSON gives what the careful one does, or leaves the work to it."""

import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st

import blockshop as bs
from blockshop import formats
from blockshop.formats import limits
from blockshop.formats.detect import parse
from blockshop.formats.json import bulk
from tests.network.traffic import traffics

EDITS = [
    (b"", b""),
    (b'"p1"', b'"p\\u0031"'),
    (b'"p1"', b'"p0"'),
    (b'"p1"', '"é:"'.encode()),
    (b'"n1"', b'""'),
    (b'"machines":["', b'"machines":["zz","'),
    (b'"duration":', b'"duration":0,"duration":'),
    (b'"duration":', b'"duration":9999999999999999999'),
    (b',"end":', b'.5,"end":'),
    (b'"start":', b'"start": '),
    (b'"p0": [', b'"p0": [], "x": ['),
]


def read(data, least):
    with pytest.MonkeyPatch.context() as patch, warnings.catch_warnings(action="ignore"):
        patch.setattr(bulk, "LEAST_BYTES", least)
        patch.setattr(bulk, "_CHUNK", 256)
        try:
            return parse(data, "plan.json", None, None)
        except bs.InputError as error:
            return str(error)


@given(traffics(timed=True), st.sampled_from(["senders", "receivers"]), st.sampled_from(EDITS))
def test_both_readers_agree(traffic, tunable, edit):
    plan = bs.plan(traffic, rate="8Gbps", tunable=tunable, time_limit=0)
    data = formats.render(plan, ".json")
    quick = read(data, 1)
    assert quick.notes.messages is not None
    assert (quick, quick.instance, quick.transmissions) == (plan, plan.instance, plan.transmissions)
    quick, careful = (read(data.replace(*edit), least) for least in (1, 2**40))
    assert quick == careful
    assert getattr(quick, "instance", None) == getattr(careful, "instance", None)


def test_our_own_json_is_read_past_the_limit_of_other_files_and_never_written_past_its_own(monkeypatch, tmp_path):
    plan = bs.plan(bs.Traffic([bs.Packet("p", "A", ["B"], 1)]), rate="8Gbps")
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 100)
    bs.write(plan, tmp_path / "plan.json")
    assert bs.read_plan(tmp_path / "plan.json") == plan
    monkeypatch.setattr(limits, "MAX_OWN_FILE_BYTES", 200)
    with pytest.raises(bs.InputError, match="write a table instead"):
        bs.write(plan, tmp_path / "plan.json")

import json
from pathlib import Path

import pytest


def test_streams_need_no_rate_and_take_the_flags_of_plan(blockshop):
    Path("streams.csv").write_text("stream,who,destinations,bytes,period_us\nv,s,a b,105,1\n")
    flags = ["--column", "source=who", "--overhead", "20", "--offsets", "free", "--wavelengths", "1"]
    status, out, err = blockshop("compare", "streams.csv", *flags, "--iterations", "100", "-o", "-")
    found = json.loads(out)
    assert (status, [row["least_rate_bps"] for row in found["rows"]]) == (0, [1e9, 1e9, 2e9, 1e9])
    assert [row["question"] for row in found["equipment"]] == ["lasers", "lasers", "tunable", "tunable"]
    assert "What each laser buys" in err


@pytest.mark.parametrize(
    "flag", ["--lasers 2", "--tunable receivers", "--offsets free", "--overhead 4", "--spacing 50"]
)
def test_an_instance_refuses_the_flags_of_a_network_by_name(blockshop, flag):
    Path("shop.csv").write_text("job,duration,machines\nJ,1,M\n")
    status, _, err = blockshop("compare", "shop.csv", *flag.split())
    assert status == 2
    assert f"{flag.split()[0]} does not apply" in err

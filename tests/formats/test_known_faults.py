"""Faults that users of similar tools have met in reading their input."""

import tracemalloc

import pytest

import blockshop as bs
from blockshop.formats import parse_instance, render
from tests.formats.workbooks import xlsx


def test_decimal_times_add_up_exactly_and_in_the_users_unit(saved):
    result = bs.solve(bs.read(saved("duration,machines\n0.1,M\n0.2,M\n")))
    assert "makespan   0.3\n" in result.summary()
    assert render(result, ".csv").splitlines()[-1].split(b",")[2] == b"0.3"


def test_a_zero_length_task_takes_no_machine(saved):
    assert bs.from_matrix([0, 2], [[1], [1]]).job_ids == ("J2",)
    assert bs.read(saved("1 2\n0 2\n")).job_ids == ("J1-M2",)
    with pytest.warns(bs.BlockshopWarning, match="duration 0"):
        assert bs.read(saved("duration,machines\n0,M\n2,M\n")).job_ids == ("J2",)


@pytest.mark.parametrize("deadline", [2**63 - 1, 2**64, "1e18", "1.7976931348623157e308", "9" * 400, "inf", "never"])
def test_a_huge_deadline_is_none(saved, deadline):
    assert bs.read(saved(f"duration,machines,deadline\n0.5,M,{deadline}\n")).jobs[0].deadline is None


@pytest.mark.parametrize(
    "text", ["duration,machines\n", '{"format": "blockshop-instance/1", "machines": [], "jobs": []}']
)
def test_an_empty_instance_is_optimal_at_zero(saved, text):
    for instance in bs.read(saved(text)), bs.from_table([]), bs.from_matrix([], []):
        result = bs.solve(instance)
        assert (result.status, result.makespan) == ("optimal", 0)


def test_the_id_1_and_a_spreadsheets_1_point_0_are_one_name(saved):
    expected = (bs.Job("1", 2, ["3", "4"]),)
    assert bs.read(saved("job,duration,machine\n1,2,3.0\n1.0,2,4\n")).jobs == expected
    assert bs.read(saved(xlsx(S=[["job", "duration", "machine"], ["1", 2, 3.0], [1.0, 2, "4"]]))).jobs == expected


def test_every_destination_of_a_multicast_is_served(saved):
    traffic = bs.read_traffic(saved('stream,src,dst,size,period,deadline\n0,1,"[7,8,9]",100,2000,2000\n'))
    plan = bs.plan(traffic, rate="10Gbps")
    served = [machine for block in plan.result.schedule.blocks for machine in block.machines]
    assert sorted(served) == sorted(plan.receivers[node] for node in "789")


def test_memory_is_linear_in_the_operations():
    def peak(jobs):
        data = ("duration,machines\n" + "".join(f"1,M{number}\n" for number in range(jobs))).encode()
        tracemalloc.start()
        try:
            parse_instance(render(parse_instance(data, "table"), ".json"), "json")
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak(10)  # imports
    assert peak(8000) < 5 * peak(2000)

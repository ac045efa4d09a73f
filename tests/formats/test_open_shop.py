import pytest

import blockshop as bs
from blockshop.formats import parse_instance

TIMES = {("J1", "M1"): 1, ("J1", "M2"): 2, ("J1", "M3"): 3, ("J2", "M1"): 4, ("J2", "M3"): 6}
TAILLARD = """number of jobs, number of machines, time seed, machine seed, upper bound and lower bound :
  2  3  1166510396  164000672  12  10
processing times :
  3  1  2
  0  6  4
machines :
  3  1  2
  2  3  1
"""


def times(text, sheet=None):
    jobs = parse_instance(text.encode(), "shop", sheet=sheet).jobs
    return {(job.source, *job.machines): job.duration for job in jobs}


@pytest.mark.parametrize(
    "text",
    [
        "2 3\n1 2 3\n4 0 6\n",
        "2\t3\r\n1\t2\t3\r\n4\t0\t6",
        "#file : x\n#Number of jobs numbers of machines\n2 3\n#processing times :\n 1 2 3 \n 4 0 6 \n\n",
        TAILLARD,
        TAILLARD.replace("processing times :", "Times").replace("machines :", "Machines") + "10\n",
        "% a = [1]\nn_jobs = 2;\nn_machines = 3;\njob_task_duration = array2d(jobs, tasks, [\n1, 2, 3,\n4, 0, 6\n]);",
        "d = [| 1, 2, 3\n | 4, 0, 6 |];",
    ],
)
def test_a_row_is_a_source_and_a_column_a_machine(text):
    assert times(text) == TIMES


def test_one_of_several_instances_is_chosen():
    text = TAILLARD.replace(" 6 ", " 7 ") + "10\n" + TAILLARD
    assert times(text, 2) == times(text, "2") == TIMES
    with pytest.warns(bs.BlockshopWarning, match="the first of 2 instances"):
        assert times(text)["J2", "M3"] == 7
    with pytest.raises(bs.InputError, match="no instance '3'; the file holds 2"):
        times(text, 3)


def test_decimal_times_are_scaled():
    instance = parse_instance(b"1 2\n0.5 2.25\n", "shop")
    assert (instance.duration.tolist(), instance.tick) == ([50, 225], "0.01")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2 3\n1 4\n2 0\n3 6\n", "line 2: expected times for 3 machines, but found 2"),
        ("2 3\n1 2 3\n", "line 1: announces 2 jobs, but the times end after 1 row"),
        ("2 3\n1 2 3\n4 5 6\n7 8 9\n", "line 4: expected the numbers of jobs and machines"),
        ("2 3\n1 2 3\n4 -5 6\n", "line 3, column 2: '-5' is not a time"),
        ("1 2\n0 5 1 7\n", "job shop"),
        (TAILLARD.replace("2  3  1\n", "2  2  1\n"), "line 8: expected each machine from 1 to 3 once"),
        (TAILLARD.partition("machines :")[0], "the machine numbers end after 0 rows"),
        ("n_jobs = 2; n_machines = 3; d = array2d(a, b, [1, 2, 3, 4, 5]);", "2 rows of 3 times, but found 5"),
    ],
)
def test_a_fault_is_named(text, message):
    with pytest.raises(bs.InputError, match=message):
        times(text)


@pytest.mark.parametrize("indices", ["1..n_machines, 1..n_jobs", "MACHINES, TASKS", "1..3, 1..2"])
def test_the_index_sets_may_say_that_rows_are_machines(indices):
    assert times(f"n_jobs = 2; n_machines = 3; d = array2d({indices}, [1, 4, 2, 0, 3, 6]);") == TIMES


def test_the_headings_of_a_job_shop_give_a_warning():
    with pytest.warns(bs.BlockshopWarning, match="job shops.*order"):
        assert times(TAILLARD.replace("number of", "Nb of")) == TIMES

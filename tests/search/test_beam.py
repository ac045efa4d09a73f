from hypothesis import given, settings

from blockshop import generate, solve
from blockshop.search.beam.stage import beaming
from tests.brute_force import is_valid
from tests.search.stages import run_alone
from tests.strategies import instances, splittings


def beam(core):
    return beaming(core, 0, "test")


@settings(max_examples=60)
@given(instances(jobs=10, machines=5, due=False, hardware=True), splittings)
def test_every_run_obeys_the_rules_that_the_stage_claims(instance, splitting):
    instance = instance.replace(release=None)
    result = run_alone(beam, instance, splitting, steps=2)
    if splitting == "none" and instance.lacks_lasers:
        assert result.status == "infeasible"
    else:
        assert is_valid(instance, result.schedule.blocks, splitting)


def test_on_crowded_transmitters_it_is_shorter_than_dispatch_and_splits_less():
    instance = generate("crowded", 600, 32, seed=24)
    dispatched = solve(instance, algorithm="dispatch", workers=1, iterations=2000)
    found = run_alone(beam, instance, steps=150, helped=True)
    assert found.makespan < 0.96 * dispatched.makespan
    assert found.schedule.splits < dispatched.schedule.splits

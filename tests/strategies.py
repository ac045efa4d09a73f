"""Hypothesis strategies for small instances."""

from hypothesis import strategies as st

from blockshop import Instance, Job

splittings = st.sampled_from(["free", "none", "full"])


@st.composite
def instances(draw, *, jobs=4, machines=3, longest=6, plain=False, operations=None):
    """Up to so many jobs, machines and operations. Unless `plain`, each further rule is on or off at random."""
    names = [f"M{number + 1}" for number in range(draw(st.integers(1, machines)))]
    releases, deadlines, sources, tuning = (not plain and draw(st.booleans()) for _ in range(4))
    made, room = [], operations or jobs * machines
    for number in range(draw(st.integers(1, jobs))):
        if not room:
            break
        chosen = draw(st.permutations(names))[: draw(st.integers(1, min(room, len(names))))]
        room -= len(chosen)
        duration = draw(st.integers(1, longest))
        release = draw(st.integers(0, 2 * longest)) if releases else 0
        slack = draw(st.none() | st.integers(0, 3 * longest)) if deadlines else None
        deadline = None if slack is None else release + duration + slack
        source = draw(st.sampled_from(["A", "B", None])) if sources else None
        made.append(Job(f"J{number + 1}", duration, chosen, release, deadline, source))
    return Instance(made, names, tuning=draw(st.integers(1, longest)) if tuning else 0)

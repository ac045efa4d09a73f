"""A beam search for the order in which to pack wide jobs.

A *skyline* is a partial schedule, known by when each lane is next free. It grows
by a job that starts no earlier than the last, which wastes the lanes that are idle until then. Its score is the bonus
of its jobs less the price of its waste. Wide and long jobs earn the most, being the hardest to fit later, and lanes
with the most work left cost the most.

Invariant: skylines compete only within a *round*, which is a narrow range of the area under them, so that none wins
merely by being further on. A round keeps its best few, less a penalty for being jagged.

Say X and Y are free at 0 and Z at 4. A job on X and Y wastes nothing. One on all three earns more, but wastes 4 on each
of X and Y, and is compared with skylines that have used that room for something else.
"""

from blockshop.jit import bare_kernel, inline_kernel, inner_kernel
from blockshop.search.packing.lanes import BITS
from blockshop.search.packing.skylines import ROUNDS, Beam
from blockshop.search.problem import Record, Records
from blockshop.search.sorting import sort_by

_CHOICES = 3  # of the jobs that could start at one level, so many are tried
_GREED = 8  # the power of its remaining work that a lane's price follows
_JAGGEDNESS = 0.55


@bare_kernel
def advance(state: Beam, effort: int) -> bool:
    """Play rounds for about so much effort, and say whether the search is over."""
    control, width = state.control[0], len(state.skylines) // ROUNDS
    control.effort = 0
    while control.effort < effort and control.round <= control.last_round:
        first = control.round % ROUNDS * width
        count = _select(state, first, width) if control.round else 1
        if count:
            _set_prices(state, first)
        for number in range(first, first + count):
            _branch(state, number)
        control.round += 1
    return bool(control.round > control.last_round)


@inline_kernel
def _select(state: Beam, first: int, width: int) -> int:
    """Make the best of this round's moves into the skylines from `first` on, best first, and return their count."""
    control, spare = state.control[0], len(state.skylines) - 1
    moves, count = state.moves[control.round % ROUNDS], state.move_counts[control.round % ROUNDS]
    state.move_counts[control.round % ROUNDS], kept = 0, 0
    for index in range(count):
        _grow(state, moves[index], spare)
        state.ranking[index], state.keys[index] = (
            index,
            int(_JAGGEDNESS * _jaggedness(state, spare)) - moves[index].score,
        )
    sort_by(state.ranking, 0, count, state.keys)
    for index in range(count):
        move, is_new = moves[state.ranking[index]], True
        if kept == width or control.steps == len(state.steps):
            break
        for other in range(max(0, index - 4), index):  # the same skyline reached in another order ranks beside it
            is_new = is_new and moves[state.ranking[other]].code != move.code
        if is_new:
            _grow(state, move, first + kept)
            for word in range(state.waiting.shape[1]):
                state.waiting[first + kept, word] = state.waiting[move.skyline, word]
            state.waiting[first + kept, move.job // BITS] ^= 1 << move.job % BITS
            skyline, step = state.skylines[first + kept], state.steps[control.steps]
            step.job, step.previous = move.job, state.skylines[move.skyline].step
            skyline.score, skyline.code, skyline.step = move.score, move.code, control.steps
            control.steps, kept = control.steps + 1, kept + 1
    return kept


@inner_kernel
def _grow(state: Beam, move: Record, number: int) -> None:
    """Write the lanes that a move leads to, lowest first, as those of the skyline `number`."""
    old, new, duration = state.lanes[move.skyline], state.lanes[number], state.jobs[move.job].duration
    state.control[0].effort += len(old) // 2
    for index in range(len(old)):
        taken = duration * (state.members[old[index].lane, move.job // BITS] >> move.job % BITS & 1)
        level, place = max(old[index].level, move.start) + taken, index
        while place and new[place - 1].level > level:
            new[place] = new[place - 1]
            place -= 1
        new[place].lane, new[place].level, new[place].work = old[index].lane, level, old[index].work - taken


@inline_kernel
def _jaggedness(state: Beam, number: int) -> float:
    """The waste to come. It is greatest in a strip of time in which half the lanes are free."""
    lanes, free, total = state.lanes[number], 0.0, 0.0
    for index in range(len(lanes) - 1):
        free += state.prices[lanes[index].lane]
        total += free * (1 - free / len(lanes)) * (lanes[index + 1].level - lanes[index].level)
    return total


@inline_kernel
def _set_prices(state: Beam, number: int) -> None:
    """Price the lanes by what they have left to do in this skyline. The mean price is 1."""
    lanes, total = state.lanes[number], 0.0
    for lane in lanes:
        price, need = 1.0, float(lane.level - lanes[0].level + lane.work + state.control[0].margin)
        for _ in range(_GREED):
            price *= need
        state.prices[lane.lane] = price
        total += price
    for index in range(len(lanes)):
        state.prices[index] *= len(lanes) / total


@inline_kernel
def _branch(state: Beam, number: int) -> None:
    """At each level of a skyline, propose the best jobs that could start there and no lower."""
    control, skyline, lanes = state.control[0], state.skylines[number], state.lanes[number]
    control.effort += len(lanes) * (len(state.fitting) + 4) // 4
    waste, area, free_price, top, makespan, left = 0.0, 0, 0.0, lanes[len(lanes) - 1].level, 0, 0
    for lane in lanes:
        waste += state.prices[lane.lane] * (top - lane.level)
        free_price += state.prices[lane.lane]
        area, makespan = area + top, max(makespan, lane.level + lane.work)
    for word in range(len(state.fitting)):
        state.fitting[word] = state.waiting[number, word]
        left |= state.fitting[word]
    if makespan >= control.makespan:
        return
    if not left:
        control.makespan, control.best = makespan, skyline.step
    free = len(lanes)
    while free:
        start, below, tried = lanes[free - 1].level, free - 1, 0
        waste, area, top = waste - free_price * (top - start), area - free * (top - start), start
        while below and lanes[below - 1].level == start:
            below -= 1
        for word in range(len(state.fitting)):
            touching = 0
            for index in range(below, free):
                touching |= state.members[lanes[index].lane, word]
            found, job = state.fitting[word] & touching, word * BITS
            state.fitting[word] ^= found
            while found and tried < _CHOICES:
                if found & 1:
                    _propose(state, number, job, start, area, skyline.score - int(waste))
                    tried += 1
                found, job = found >> 1, job + 1
        for index in range(below, free):
            free_price -= state.prices[lanes[index].lane]
        free = below


@inline_kernel
def _propose(state: Beam, number: int, job: int, start: int, area: int, score: int) -> None:
    """Enter a move for the round that it leads to. A round's moves are a heap, with the worst on top."""
    control, score = state.control[0], score + state.jobs[job].bonus
    due = min(max((area + state.jobs[job].area) // control.round_area, control.round + 1), control.round + ROUNDS - 1)
    moves: Records = state.moves[due % ROUNDS]
    place = count = state.move_counts[due % ROUNDS]
    if count < len(moves):
        state.move_counts[due % ROUNDS] += 1
        while place and moves[(place - 1) // 2].score > score:
            moves[place] = moves[(place - 1) // 2]
            place = (place - 1) // 2
    elif score > moves[0].score:
        place, child = 0, 1
        while child < count:
            child += int(child + 1 < count and moves[child + 1].score < moves[child].score)
            if moves[child].score >= score:
                break
            moves[place] = moves[child]
            place, child = child, 2 * child + 1
    else:
        return
    move = moves[place]
    move.skyline, move.job, move.start, move.score = number, job, start, score
    move.code = state.skylines[number].code ^ state.jobs[job].code * (start % 1_000_003 + 1)
    control.last_round, control.effort = max(control.last_round, due), control.effort + 5

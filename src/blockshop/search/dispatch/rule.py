"""The rule of dispatch: advance through time, and give each free machine the most urgent job that can start.

Every free machine of that job joins the block. Each machine has its own queue and looks only at the head of it,
so the cost is near-linear in the operations. Deadlines order the queues, but may be missed.
"""

from blockshop.jit import bare_kernel, inline_kernel, inner_kernel
from blockshop.search.dispatch.queues import enqueue, wake
from blockshop.search.dispatch.sending import listening, ready, send
from blockshop.search.dispatch.state import LARGE, Dispatcher
from blockshop.search.problem import FREE, FULL, NEVER, NONE, Problem, Record, blocks_for

EFFORT_PER_OPERATION = 10  # besides what `progress.effort` counts
STEPS = 20_000  # between two looks at the clock
_RIVALS = 2  # so many machines may wait for a transmitter without resting


@bare_kernel
def advance(problem: Problem, state: Dispatcher, steps: int) -> bool:
    """Take up to so many steps, and say whether the schedule is complete."""
    progress = state.progress[0]
    while steps and progress.placed < len(state.starts):
        steps -= 1
        machine = state.agenda[0]
        now = state.machines[machine].wakes
        if progress.released < len(state.jobs) and problem.release[state.arrivals[progress.released]] <= now:
            enqueue(problem, state, state.arrivals[progress.released])
            progress.released += 1
            continue
        operation, start = _choose(problem, state, state.machines[machine], now)
        head = state.machines[machine].head
        due_job, taken = problem.operation_job[head], problem.duration[problem.operation_job[operation]]
        if start + taken + progress.foresight * problem.duration[due_job] > problem.deadline[due_job]:
            # Book it now, or its machine and its transmitter may never be free at the same moment.
            send(problem, state, head, _appraise(problem, state, state.machines[machine], due_job, now)[0])
        elif start > now:  # by then another job may be the better choice
            wake(state, machine, start + _rest(problem, state, state.machines[machine], operation))
        else:
            send(problem, state, operation, start)
    return bool(progress.placed == len(state.starts))


@inline_kernel
def _rest(problem: Problem, state: Dispatcher, machine: Record, operation: int) -> int:
    """How much longer a machine that waits for an overloaded transmitter should sleep, behind others that do.

    Otherwise all of them would wake and look through their queues for each block that it sends.
    """
    job = problem.operation_job[operation]
    transmitter = state.transmitters[problem.transmitter[job]]
    if len(state.starts) < LARGE or transmitter.work_left < machine.work_left:
        return 0
    transmitter.waiting += 1
    blocks = float(max(0, transmitter.waiting - _RIVALS)) ** 3
    return int(min(blocks * (problem.duration[job] + problem.tuning), (transmitter.work_left - machine.work_left) / 4))


@inline_kernel
def _choose(problem: Problem, state: Dispatcher, machine: Record, now: int) -> tuple[int, int]:
    """The machine's best operation and its start: the earliest, then the first due, then the most urgent."""
    progress = state.progress[0]
    best, best_start, best_deadline, best_urgency = -1, NEVER, NEVER, 0.0
    operation, seen = machine.head, 0
    while operation >= 0 and seen < progress.choices * (progress.reach if best_start > now else 1):
        job = problem.operation_job[operation]
        if state.transmitters[problem.transmitter[job]].free <= best_start:
            start, urgency = _appraise(problem, state, machine, job, now)
            deadline = problem.deadline[job]
            sooner = start < best_start or (start == best_start and deadline < best_deadline)
            if sooner or (start == best_start and deadline == best_deadline and urgency > best_urgency):
                best, best_start, best_deadline, best_urgency = operation, start, deadline, urgency
        operation, seen = state.links[operation].next, seen + 1
    progress.effort += seen
    return best, best_start


@inline_kernel
def _appraise(problem: Problem, state: Dispatcher, machine: Record, job: int, now: int) -> tuple[int, float]:
    """When `machine` should start `job` at the earliest, and how urgent that is."""
    sender = problem.transmitter[job]
    transmitter, now = state.transmitters[sender], max(now, listening(problem, machine, sender))
    left = machine.code if problem.splitting == FULL else state.jobs[job].machines_left
    urgency = (transmitter.work_left + transmitter.copies_left / 2) * state.jobs[job].priority
    together = max(now, ready(problem, transmitter, left))
    alone = problem.splitting == FREE and transmitter.tuned_to == machine.code
    apart = max(now, ready(problem, transmitter, machine.code if alone else -1))
    width, last_work, idle_work = 1, machine.work_left, 0  # idle_work: the fullest machine that waiting leaves idle
    if state.jobs[job].width > problem.lasers:
        together, width = _enough_listening(problem, state, job, together), problem.lasers
        idle_work = machine.work_left
    elif left != machine.code:
        width = 0
        for mate in range(problem.first_operation[job], problem.first_operation[job + 1]):
            if state.starts[mate] < 0:
                other = state.machines[problem.operation_machine[mate]]
                free = listening(problem, other, sender)
                width += free <= now
                if free > together:
                    together, idle_work, last_work = free, max(idle_work, last_work), other.work_left
                elif free < together:
                    idle_work = max(idle_work, other.work_left)
        state.progress[0].effort += 2
    urgency *= 1 + 2 * width
    if together <= apart or problem.splitting == NONE:
        return together, urgency * (4 if problem.tuning and transmitter.tuned_to == left else 2)
    # A split costs the transmitter another duration. Wait for the whole block if that delays the end less.
    split_finish = apart + problem.duration[job] + problem.tuning + state.progress[0].caution * transmitter.work_left
    return together if together + max(idle_work, transmitter.work_left) < split_finish else apart, urgency


@inner_kernel
def _enough_listening(problem: Problem, state: Dispatcher, job: int, time: int) -> int:
    """The first moment from `time` on at which a job that is wider than the lasers can send without wasting a block."""
    width = state.jobs[job].width
    needed = width - problem.lasers * (blocks_for(problem, width) - 1)
    while True:
        count, soonest = 0, NEVER
        for operation in range(problem.first_operation[job], problem.first_operation[job + 1]):
            if state.starts[operation] < 0:
                free = listening(
                    problem, state.machines[problem.operation_machine[operation]], problem.transmitter[job]
                )
                count, soonest = count + (free <= time), min(soonest, free if free > time else NEVER)
        state.progress[0].effort += 2
        if count >= needed:
            return time
        time = soonest

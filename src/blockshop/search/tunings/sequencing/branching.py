"""Depth-first search for a schedule that ends by a target.

Write a schedule as its blocks in order of start, and then of transmitter. The search meets these lists in
lexicographic order, and never cuts off the first that is valid and ends by the target. It leaves a partial schedule if

- a machine's work, or a transmitter's tail, cannot end by the target;
- its last block could start sooner, or the whole rest of a job would fit before that block, retuning included;
- an earlier one has the same operations left, and would allow every way in which this one can go on.

In the last two cases any completion could be made into a valid list that comes earlier.
"""

from blockshop.jit import bare_kernel, inline_kernel, inner_kernel
from blockshop.search.problem import NEVER, Record
from blockshop.search.tunings.sequencing.blocks import Blocks
from blockshop.search.tunings.sequencing.state import WAYS, Memory, Path
from blockshop.search.tunings.sequencing.tails import Tails, scramble, tail, work_out

PAUSED, FOUND, EXHAUSTED, OUT_OF_ROOM = range(4)


@bare_kernel
def explore(blocks: Blocks, tails: Tails, path: Path, memory: Memory, steps: int) -> int:
    """Go on for up to so many steps. After `FOUND`, lower the target before going on."""
    control = path.control[0]
    for _ in range(steps):
        depth = control.depth
        step = path.steps[depth]
        if tails.counts[0].wanted:
            if 4 * tails.counts[0].known >= 3 * len(tails.known):
                return OUT_OF_ROOM
            work_out(blocks, tails)
        elif control.is_new:
            is_open = _list_options(blocks, tails, path, depth)
            if tails.counts[0].wanted == 0:
                control.is_new = 0
                if is_open and _is_complete(path, depth):
                    return FOUND
                if not is_open or _is_dominated(blocks.tuning, path, memory, depth):
                    step.count = 0
        elif step.tried < step.count:
            _send(blocks, path, depth, path.options[depth, step.tried])
            step.tried += 1
            control.depth, control.is_new = depth + 1, 1
        elif depth == 0:
            return EXHAUSTED
        else:
            control.depth -= 1
    return PAUSED


@inline_kernel
def _is_complete(path: Path, depth: int) -> bool:
    left = 0
    for sender in range(path.senders.shape[1]):
        left |= path.senders[depth, sender].left
    return left == 0


@inline_kernel
def _send(blocks: Blocks, path: Path, depth: int, option: Record) -> None:
    block = blocks.table[option.block]
    for number in range(path.senders.shape[1]):
        _copy(path.senders[depth, number], path.senders[depth + 1, number])
    for machine in range(path.machine_free.shape[1]):
        path.machine_free[depth + 1, machine] = path.machine_free[depth, machine]
        path.machine_work[depth + 1, machine] = path.machine_work[depth, machine]
    sender = path.senders[depth + 1, block.sender]
    sender.left, sender.tuned, sender.free = sender.left ^ block.operations, block.tuned, option.start + block.duration
    for place in range(block.first_machine, block.last_machine):
        path.machine_free[depth + 1, blocks.machine[place]] = sender.free
        path.machine_work[depth + 1, blocks.machine[place]] -= block.duration


@inline_kernel
def _copy(sender: Record, to: Record) -> None:
    to.left, to.tuned, to.free = sender.left, sender.tuned, sender.free


@inner_kernel
def _list_options(blocks: Blocks, tails: Tails, path: Path, depth: int) -> bool:
    """List the blocks that may come next, and say whether the target is still within reach."""
    step, target, now, last_sender = path.steps[depth], path.control[0].target, 0, -1
    if depth:
        last = path.options[depth - 1, path.steps[depth - 1].tried - 1]
        now, last_sender = last.start, last.sender
    step.count, step.tried, latest = 0, 0, NEVER  # the next block cannot start after `latest`
    for machine in range(len(path.machine_soonest)):
        path.machine_soonest[machine] = target
    for number in range(len(path.sender_soonest)):
        sender, soonest = path.senders[depth, number], path.sender_soonest[number]
        soonest.any = soonest.retuned = target + blocks.tuning
        own_latest = NEVER if sender.left == 0 and sender.free <= target else -1
        for candidate in range(blocks.first[number], blocks.first[number + 1]):
            block = blocks.table[candidate]
            if block.operations & sender.left != block.operations:
                continue
            start = max(block.release, sender.free + (0 if block.tuned == sender.tuned else blocks.tuning))
            for place in range(block.first_machine, block.last_machine):
                start = max(start, path.machine_free[depth, blocks.machine[place]])
            from_now = max(start, now)
            for place in range(block.first_machine, block.last_machine):
                machine = blocks.machine[place]
                path.machine_soonest[machine] = min(path.machine_soonest[machine], from_now)
            if block.operations == sender.left & block.of_job:
                latest = min(latest, start + block.duration + blocks.tuning - 1, block.deadline - block.duration)
            rest = block.duration + tail(tails, sender.left ^ block.operations, block.tuned)
            if from_now + rest <= target and from_now + block.duration <= block.deadline:
                own_latest, soonest.any = max(own_latest, target - rest), min(soonest.any, from_now)
                if block.tuned != sender.tuned:
                    soonest.retuned = min(soonest.retuned, from_now)
                if start > now or (start == now and number > last_sender):
                    option = path.options[depth, step.count]
                    option.block, option.start, option.sender, option.end = candidate, start, number, start + rest
                    step.count += 1
        latest = min(latest, own_latest)
        if latest < now:
            return False
    for machine in range(len(path.machine_soonest)):
        work = path.machine_work[depth, machine]
        if work:
            if path.machine_soonest[machine] + work > target:
                return False
            latest = min(latest, target - work)
    _sort_options(path, depth, latest)
    return True


@inline_kernel
def _sort_options(path: Path, depth: int, latest: int) -> None:
    """Keep those that start by `latest`. Of a transmitter's that start together, the one that loses least is first."""
    kept = 0
    for place in range(path.steps[depth].count):
        option, hole = path.options[depth, place], kept
        block, start, sender, end = option.block, option.start, option.sender, option.end
        if start <= latest:
            while hole:
                ahead, behind = path.options[depth, hole - 1], path.options[depth, hole]
                if ahead.start < start or (ahead.start == start and (ahead.sender < sender or ahead.end <= end)):
                    break
                behind.block, behind.start, behind.sender, behind.end = (
                    ahead.block,
                    ahead.start,
                    ahead.sender,
                    ahead.end,
                )
                hole -= 1
            option = path.options[depth, hole]
            option.block, option.start, option.sender, option.end = block, start, sender, end
            kept += 1
    path.steps[depth].count = kept


@inner_kernel
def _is_dominated(tuning: int, path: Path, memory: Memory, depth: int) -> bool:
    """Whether a remembered partial schedule is as good as this one. If none is, this one is remembered."""
    senders, machines, code = len(path.sender_soonest), len(path.machine_soonest), 0
    for number in range(senders):
        code = scramble(code, path.senders[depth, number].left)
    first = (code * (len(memory.senders) // WAYS) >> 31) * WAYS
    for entry in range(first, first + WAYS):
        is_as_good = True
        for number in range(senders):
            old, new, soonest = memory.senders[entry, number], path.senders[depth, number], path.sender_soonest[number]
            retuned = soonest.retuned if old.tuned == new.tuned else soonest.any
            if old.left != new.left or old.free > soonest.any or old.free + tuning > retuned:
                is_as_good = False
                break
        for machine in range(machines if is_as_good else 0):
            if memory.machine_free[entry, machine] > path.machine_soonest[machine]:
                is_as_good = False
        if is_as_good:
            return True
    path.control[0].visits += 1
    entry = first + path.control[0].visits % WAYS
    for number in range(senders):
        _copy(path.senders[depth, number], memory.senders[entry, number])
    for machine in range(machines):
        memory.machine_free[entry, machine] = path.machine_free[depth, machine]
    return False

"""Normal schedules found with no knowledge of the reductions, and none of blockshop's solvers."""

from itertools import accumulate, combinations, permutations

from blockshop import Block, Schedule


def normal_schedules(instance, machine_order=None):
    """Every valid schedule that ends by the load, filling one machine after another, tick by tick."""
    machines = [(name, [job for job in instance.jobs if name in job.machines]) for name in instance.machines]
    machines.sort(key=lambda machine: (machine_order or instance.machines).index(machine[0]))

    def extend(placed, machine, waiting, now):
        if not waiting:
            if machine + 1 == len(machines):
                yield _schedule(placed)
            else:
                yield from extend(placed, machine + 1, machines[machine + 1][1], 0)
            return
        if now + sum(job.duration for job in waiting) < instance.load:
            yield from extend(placed, machine, waiting, now + 1)
        for job in waiting:
            clashes = any(other is job and 0 < abs(start - now) < job.duration for other, _, start in placed)
            if not clashes and job.release <= now <= (job.deadline or instance.load) - job.duration:
                rest = [other for other in waiting if other is not job]
                yield from extend([*placed, (job, machines[machine][0], now)], machine, rest, now + job.duration)

    return extend([], 0, machines[0][1], 0)


def normal_schedule_by_sat(instance, *, forbidden=(), seed=0):
    """One for a plain instance of small load, or None. No operation starts at a `(job, machine, time)` forbidden."""
    from ortools.sat.python import cp_model

    model, begins = cp_model.CpModel(), {}
    for job in instance.jobs:
        times = range(instance.load - job.duration + 1)
        has_block = [model.new_bool_var("") for _ in times]
        for one, other in combinations(times, 2):
            if other - one < job.duration:
                model.add_at_most_one(has_block[one], has_block[other])
        for machine in job.machines:
            choices = {
                (job, machine, t): model.new_bool_var("") for t in times if (job.id, machine, t) not in forbidden
            }
            model.add_exactly_one(choices.values())
            for (_, _, time), choice in choices.items():
                model.add_implication(choice, has_block[time])
            begins |= choices
    running = {}
    for (job, machine, time), choice in begins.items():
        for tick in range(time, time + job.duration):
            running.setdefault((machine, tick), []).append(choice)
    for choices in running.values():
        model.add_at_most_one(choices)
    return _solved(model, begins.items(), seed)


def normal_schedule_by_orders(instance):
    """One for a plain instance whose machines are all full and have few jobs, or None. Each picks one of its orders."""
    from ortools.sat.python import cp_model

    model, begins = cp_model.CpModel(), {job: [] for job in instance.jobs}
    for machine in instance.machines:
        orders = permutations(job for job in instance.jobs if machine in job.machines)
        choices = {order: model.new_bool_var("") for order in orders}
        model.add_exactly_one(choices.values())
        for order, choice in choices.items():
            for job, end in zip(order, accumulate(job.duration for job in order), strict=True):
                begins[job].append(((job, machine, end - job.duration), choice))
    for job, options in begins.items():
        for ((*_, start), one), ((*_, other_start), other) in combinations(options, 2):
            if 0 < abs(start - other_start) < job.duration:
                model.add_at_most_one(one, other)
    return _solved(model, [option for options in begins.values() for option in options], seed=0)


def _solved(model, begins, seed):
    """The schedule of those `(job, machine, start)` whose choice is true in a solution, or None if there is none."""
    from ortools.sat.python import cp_model

    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.random_seed = 1, seed
    solver.parameters.catch_sigint_signal = solver.parameters.cp_model_presolve = False
    solver.parameters.linearization_level = 0
    solver.parameters.initial_polarity = solver.parameters.POLARITY_RANDOM
    status = solver.solve(model)
    assert status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
    return _schedule(key for key, choice in begins if solver.value(choice)) if status == cp_model.OPTIMAL else None


def _schedule(operations):
    blocks = {}
    for job, machine, start in operations:
        blocks.setdefault((job.id, start, start + job.duration), []).append(machine)
    return Schedule(Block(*block, tuple(machines)) for block, machines in blocks.items())

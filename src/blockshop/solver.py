"""`solve`: pick the algorithms for an instance, and run them."""

from collections.abc import Callable
from dataclasses import replace

from blockshop.algorithms.catalogue import ALGORITHMS
from blockshop.model.errors import InputError, PreconditionError
from blockshop.model.instance import Instance
from blockshop.model.result import Result
from blockshop.model.schedule import Schedule, Splitting
from blockshop.model.text import listing
from blockshop.model.verifier import verify
from blockshop.search.dispatch.draft import first_draft
from blockshop.search.incumbent import Incumbent
from blockshop.search.options import SearchOptions
from blockshop.search.pipeline import improve, name_culprits
from blockshop.search.portfolio import METHODS

ALGORITHM_NAMES: tuple[str, ...] = (*METHODS, *ALGORITHMS)


def solve(
    instance: Instance,
    *,
    algorithm: str = "auto",
    time_limit: float | None = 10.0,
    seed: int = 0,
    workers: int | None = None,
    iterations: int | None = None,
    initial: Schedule | None = None,
    splitting: Splitting = "free",
    epsilon: float | None = None,
    on_improvement: Callable[[Result], object] | None = None,
) -> Result:
    """Find a shortest schedule, and stop the moment it is proved so.

    Args:
        algorithm: `auto`, one stage of it (`dispatch`, `search` or `exact`), or one from `blockshop.algorithms`.
        time_limit: Seconds from entry, or None for no limit. A first schedule is built however short it is.
        seed: Chooses among the random variations of the search.
        workers: How many threads search. The default is one for each core, up to eight.
        iterations: A limit on work rather than time. With one worker, the result then repeats exactly.
        initial: A valid schedule to improve on.
        splitting: `none` keeps each job in one block, and `full` lets no two operations start together.
        epsilon: The accuracy of `ptas`.
        on_improvement: Called with the result so far at each better makespan or bound, perhaps on another thread.

    Raises:
        InputError: An option is out of range, or the named algorithm does not apply.
        Interrupted: On Ctrl-C. It holds the best result so far.
    """
    options = SearchOptions(algorithm, time_limit, seed, workers, iterations, splitting, epsilon)
    return solve_with(instance, options, initial=initial, on_improvement=on_improvement)


def check_algorithm(name: str) -> None:
    """Raise `InputError` unless `solve` knows this algorithm."""
    if name not in ALGORITHM_NAMES:
        raise InputError(f"there is no algorithm {name!r}; choose from {listing(ALGORITHM_NAMES, most=20)}")


def solve_with(
    instance: Instance,
    options: SearchOptions,
    *,
    initial: Schedule | None = None,
    on_improvement: Callable[[Result], object] | None = None,
) -> Result:
    """`solve`, for a caller that holds the options as one value."""
    if not isinstance(instance, Instance):
        raise InputError(f"solve needs an Instance, such as blockshop.read returns, not {type(instance).__name__}")
    check_algorithm(options.algorithm)
    algorithm, splitting, seed, workers = options.algorithm, options.splitting, options.seed, options.workers
    budget = options.budget()
    if algorithm in ALGORITHMS:
        if splitting != "free":
            raise PreconditionError(f"{algorithm} splits jobs freely, so it cannot run with splitting {splitting}")
        if initial is not None:
            raise PreconditionError(f"{algorithm} builds its own schedule, so it cannot start from an initial one")
        result = ALGORITHMS[algorithm].run(
            instance, epsilon=options.epsilon, time_limit=options.time_limit, seed=seed, workers=workers
        )
        result = replace(result, seconds=budget.seconds)
        if on_improvement is not None:
            on_improvement(result)
        return result

    incumbent = Incumbent(instance, splitting, budget, on_improvement=on_improvement)
    with incumbent.interruptible():
        if initial is not None:
            if violations := verify(instance, initial, splitting=splitting):
                raise InputError(f"the initial schedule is not valid: {violations[0]}")
            incumbent.offer(initial.starts(instance), "initial")
        if algorithm == "auto" and splitting == "free" and (plain := _as_plain(instance)):
            _search_plain(incumbent, plain, options)
        elif not incumbent.is_settled:
            improve(incumbent, first_draft(incumbent, seed), options)
        if incumbent.culprits is not None:
            name_culprits(incumbent, incumbent.culprits, seed)
    return incumbent.result()


def _as_plain(instance: Instance) -> Instance | None:
    """The paper's problem, if that is what `instance` is once its clock starts at the first release."""
    if instance.rules - {"releases", "deadlines"} or (instance.release != instance.first_release).any():
        return None
    shifted = instance.retimed(instance.first_release)
    return shifted if shifted.is_plain else None


def _search_plain(incumbent: Incumbent, plain: Instance, options: SearchOptions) -> None:
    """The search, helped by the paper. The large-load construction is slower than most searches, so it comes last."""
    for name in ("four-machines", "short", "divisible"):
        _construct(incumbent, plain, name)
    if not incumbent.is_settled:
        draft = first_draft(incumbent, options.seed)
        _construct(incumbent, plain, "srds")  # whatever the time limit, so that its guarantee always holds
        if 4 * ((incumbent.makespan or 0) - incumbent.instance.first_release) > 5 * plain.load:
            _construct(incumbent, plain, "five-fourths")  # it ends near 5/4 of the load, so seldom helps below that
        improve(incumbent, draft, options, (_construct(incumbent, plain, name) for name in ["large-load"]))


def _construct(incumbent: Incumbent, plain: Instance, name: str) -> int:
    """Offer the schedule of one of the paper's algorithms if it applies, and return the effort."""
    if incumbent.is_settled or ALGORITHMS[name].obstacle(plain) is not None:
        return 0
    starts = ALGORITHMS[name].construct(plain)
    if starts is not None:
        incumbent.offer(starts + incumbent.instance.first_release, name)
    return 100 * plain.operation_count

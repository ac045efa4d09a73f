"""Few lasers and switching times, beside a direct CP-SAT model. Gaps are to the bound that needs no search.

In `crowded` the transmitters are nearly as full as the machines, as on a star with tunable receivers.
"""

import json

import blockshop as bs
from benchmarks import peer
from benchmarks.harness import arguments, heading, row
from blockshop.formats import render
from blockshop.search import compile_kernels

CASES = (
    ("senders", {"lasers": 2}),
    ("senders", {"switching": 25}),
    ("senders", {"lasers": 2, "tuning": 25}),
    ("crowded", {"lasers": 2}),
    ("crowded", {"switching": 25}),
)


def cells(makespan: int | None, bound: int, seconds: float) -> tuple[object, str, str]:
    return makespan or "none", f"{makespan / bound - 1:.1%}" if makespan else "", f"{seconds:.3f}"


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 11], help="of the instances")
    parser.add_argument("--time-limit", type=float, default=10.0)
    options = parser.parse_args()
    compile_kernels()
    heading("Instance", "Rules", "Seed", "Bound", "blockshop", "Gap", "Seconds", "CP-SAT", "Gap", "Seconds")
    for family, rules in CASES:
        for seed in options.seeds:
            instance = bs.generate(family, 300, 16, seed).replace(**rules)
            bound, ours = bs.lower_bound(instance).value, bs.solve(instance, time_limit=options.time_limit)
            theirs = peer.solve(json.loads(render(instance, ".json")), options.time_limit)
            row(
                f"{family} 300 16",
                ", ".join(f"{rule} {value}" for rule, value in rules.items()),
                seed,
                bound,
                *cells(ours.makespan, bound, ours.seconds),
                *cells(theirs["makespan"], bound, theirs["seconds"]),
            )


if __name__ == "__main__":
    main()

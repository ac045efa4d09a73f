"""Other ways to fit a stream table, all without jitter: first fit, a direct CP-SAT model, and tsnkit's list schedulers.

    python -m benchmarks.stream_peers SCHEDULER STREAMS NETWORK

runs one of tsnkit's on its own two files, so that it can be stopped at a time limit.
"""

import csv
import importlib
import math
import os
import signal
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from itertools import combinations
from pathlib import Path

from benchmarks.stream_families import BASE, Bits, Table

TSNKIT_SCHEDULERS = ("ls", "ls_tb", "ls_pl", "dt")
_SLOT_NS = 100  # tsnkit's unit of time, by which it divides sizes too


def first_fit(table: Table) -> int:
    """How many streams the better of two orders leaves out: by period or by deadline, and then longest first."""

    def left_out(key: str) -> int:
        bits = Bits(table.family)
        return sum(
            bits.place(row) is None for row in sorted(table.rows, key=lambda row: (getattr(row, key), -row.size))
        )

    return min(left_out("period"), left_out("deadline"))


def cp_sat(table: Table, time_limit: float, workers: int) -> bool:
    """A start for each stream and channel, and no overlap over one cycle. Every block is followed by a retuning."""
    from ortools.sat.python import cp_model

    began, model, intervals = time.perf_counter(), cp_model.CpModel(), defaultdict(list)
    cycle = BASE * math.lcm(*table.family.multiples)
    for row in table.rows:
        starts = [model.new_int_var(0, row.deadline - row.size, "") for _ in row.channels]
        joins = {pair: model.new_bool_var("") for pair in combinations(range(len(starts)), 2)}
        for (earlier, later), joined in joins.items():
            model.add(starts[earlier] == starts[later]).only_enforce_if(joined)
        for place, (channel, start) in enumerate(zip(row.channels, starts, strict=True)):
            leads, held = model.new_bool_var(""), row.size + table.family.tuning
            model.add_exactly_one(leads, *(joins[earlier, place] for earlier in range(place)))
            for shift in range(0, cycle, row.period):
                intervals[channel].append(model.new_fixed_size_interval_var(start + shift, row.size, ""))
            for shift in range(0, cycle + bool(table.family.tuning), row.period):  # a retuning may cross the join
                sending = model.new_optional_fixed_size_interval_var(start + shift, held, leads, "")
                intervals["sender", row.source].append(sending)
    for shared in intervals.values():
        model.add_no_overlap(shared)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = max(0.0, time_limit - (time.perf_counter() - began))
    solver.parameters.num_workers = workers
    return solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)


def tsnkit(table: Table, scheduler: str, time_limit: float) -> str:
    """Its verdict on a unicast table, over one switch that adds no delay of its own.

    That switch stores each packet before it sends it on, so the problem is like the optical star's, but not the same.
    Sizes are scaled so that tsnkit rounds only a packet's time, to its slot of 100 ns.
    """
    switch = 1 + max(max(row.source, *row.channels) for row in table.rows)
    links = [link for node in range(switch) for link in ((node, switch), (switch, node))]
    files = {
        "streams.csv": [
            ("stream", "src", "dst", "size", "period", "deadline", "jitter"),
            *(
                (number, row.source, row.channels, row.size * _SLOT_NS, 8 * row.period, 8 * row.deadline, 0)
                for number, row in enumerate(sorted(table.rows, key=lambda row: (row.period, -row.size)))
            ),
        ],
        "network.csv": [("link", "q_num", "rate", "t_proc", "t_prop"), *((link, 8, _SLOT_NS, 0, 0) for link in links)],
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, rows in files.items():
            with Path(folder, name).open("w", newline="") as file:
                csv.writer(file).writerows(rows)
        command = [sys.executable, "-m", "benchmarks.stream_peers", scheduler, *(Path(folder, name) for name in files)]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, start_new_session=True) as process:
            process.stdout.readline()  # its imports are not charged
            try:
                process.wait(time_limit)
            except subprocess.TimeoutExpired:
                os.killpg(process.pid, signal.SIGKILL)  # one of them has processes of its own
                return "out of time"
            return "failed" if process.returncode else process.stdout.read().splitlines()[-1]


def _run_tsnkit(name: str, streams: str, network: str) -> None:
    scheduler = getattr(importlib.import_module(f"tsnkit.algorithms.{name}"), name)(1)
    print("ready", flush=True)
    began = time.perf_counter()
    scheduler.init(streams, network)
    scheduler.prepare()
    fits = scheduler.solve().result.name == "schedulable"
    print(f"{time.perf_counter() - began:.2f} s" if fits else "gives up")


if __name__ == "__main__":
    _run_tsnkit(*sys.argv[1:])

"""Inputs to try, which come with the package.

`vehicle.csv` is one frame of an invented automated vehicle: cameras, lidar and radar send to the computers that use
their data, and those to each other. `jobs.csv` is a small instance of the plain problem. `streams.csv` is the
periodic traffic of an invented robot cell: a control loop with fixed offsets, two cameras, and slower reports.
"""

from pathlib import Path

from blockshop.model.errors import InputError
from blockshop.model.text import listing

__all__ = ["NAMES", "path"]

NAMES = ("vehicle.csv", "jobs.csv", "streams.csv")


def path(name: str) -> Path:
    """Where an example is installed, for `read_traffic` or `read`."""
    if name not in NAMES:
        raise InputError(f"there is no example {name!r}; the examples are {listing(NAMES)}")
    return Path(__file__).with_name(name)

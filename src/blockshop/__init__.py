"""Shortest collision-free multicast schedules for optical star networks.

Names load on first use, so that importing the package, and `blockshop --help`, cost almost nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from blockshop import algorithms as algorithms
    from blockshop import examples as examples
    from blockshop import instances as instances
    from blockshop import network as network
    from blockshop.batch import solve_batch as solve_batch
    from blockshop.comparison import compare_algorithms as compare_algorithms
    from blockshop.comparison import compare_designs as compare_designs
    from blockshop.formats import from_matrix as from_matrix
    from blockshop.formats import from_table as from_table
    from blockshop.formats import read as read
    from blockshop.formats import read_plan as read_plan
    from blockshop.formats import read_receivers as read_receivers
    from blockshop.formats import read_result as read_result
    from blockshop.formats import read_traffic as read_traffic
    from blockshop.formats import write as write
    from blockshop.instances import generate as generate
    from blockshop.model.bounds import lower_bound as lower_bound
    from blockshop.model.errors import BlockshopError as BlockshopError
    from blockshop.model.errors import BlockshopWarning as BlockshopWarning
    from blockshop.model.errors import InputError as InputError
    from blockshop.model.errors import PreconditionError as PreconditionError
    from blockshop.model.instance import Instance as Instance
    from blockshop.model.instance import Job as Job
    from blockshop.model.result import Interrupted as Interrupted
    from blockshop.model.result import Result as Result
    from blockshop.model.schedule import Block as Block
    from blockshop.model.schedule import Schedule as Schedule
    from blockshop.model.verifier import Violation as Violation
    from blockshop.model.verifier import verify as verify
    from blockshop.network import Packet as Packet
    from blockshop.network import Plan as Plan
    from blockshop.network import Traffic as Traffic
    from blockshop.network import plan as plan
    from blockshop.network.simulation import Study as Study
    from blockshop.network.simulation import simulate as simulate
    from blockshop.solver import solve as solve

__version__ = "0.1.0"

_PACKAGES = ("algorithms", "examples", "instances", "network")
_NAMES = {
    "batch": ("solve_batch",),
    "comparison": ("compare_algorithms", "compare_designs"),
    "formats": (
        "from_matrix",
        "from_table",
        "read",
        "read_plan",
        "read_receivers",
        "read_result",
        "read_traffic",
        "write",
    ),
    "instances": ("generate",),
    "model.bounds": ("lower_bound",),
    "model.errors": ("BlockshopError", "BlockshopWarning", "InputError", "PreconditionError"),
    "model.instance": ("Instance", "Job"),
    "model.result": ("Interrupted", "Result"),
    "model.schedule": ("Block", "Schedule"),
    "model.verifier": ("Violation", "verify"),
    "network": ("Packet", "Plan", "Traffic", "plan"),
    "network.simulation": ("Study", "simulate"),
    "solver": ("solve",),
}
_HOME = {name: module for module, names in _NAMES.items() for name in names}

if not TYPE_CHECKING:
    __all__ = sorted([*_PACKAGES, *_HOME])

    def __getattr__(name: str) -> object:
        if name in _PACKAGES:
            return import_module(f"{__name__}.{name}")
        if name not in _HOME:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"{__name__}.{_HOME[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return __all__

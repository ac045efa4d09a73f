"""The algorithms of Ageev, Fishkin, Kononov and Sevastyanov (2006), and our `five_fourths`, for the plain problem.

Each returns its own construction, verified, and raises `PreconditionError` where its theorem does not apply.
Their files are in `theorems/`, so that no function here hides a module of the same name.
"""

from blockshop.algorithms.gluing import Gluing, first_gluing, second_gluing, third_gluing
from blockshop.algorithms.theorems.divisible import divisible, lnis, rnis
from blockshop.algorithms.theorems.five_fourths import five_fourths
from blockshop.algorithms.theorems.four_machines import four_machines
from blockshop.algorithms.theorems.greedy import greedy
from blockshop.algorithms.theorems.large_load import large_load
from blockshop.algorithms.theorems.ptas import ptas
from blockshop.algorithms.theorems.rds import rds
from blockshop.algorithms.theorems.round2 import round2
from blockshop.algorithms.theorems.short import short
from blockshop.algorithms.theorems.srds import srds

__all__ = [
    "Gluing",
    "divisible",
    "first_gluing",
    "five_fourths",
    "four_machines",
    "greedy",
    "large_load",
    "lnis",
    "ptas",
    "rds",
    "rnis",
    "round2",
    "second_gluing",
    "short",
    "srds",
    "third_gluing",
]

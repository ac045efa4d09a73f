"""Instances that are made rather than read: seeded families, and the constructions of the hardness proofs."""

from blockshop.instances.families import FAMILIES, generate
from blockshop.instances.five_machines import FiveMachineReduction
from blockshop.instances.formula import Cnf, Formula
from blockshop.instances.length_ten import Modiff4SatReduction
from blockshop.instances.not_all_equal import Nae3SatReduction
from blockshop.instances.planted import planted_schedule
from blockshop.instances.reduction import Reduction
from blockshop.instances.six_machines import PartitionMReduction, PartitionReduction
from blockshop.instances.two_machines import ThreePartitionReduction
from blockshop.instances.two_operations import ThreeSatReduction

__all__ = [
    "FAMILIES",
    "Cnf",
    "FiveMachineReduction",
    "Formula",
    "Modiff4SatReduction",
    "Nae3SatReduction",
    "PartitionMReduction",
    "PartitionReduction",
    "Reduction",
    "ThreePartitionReduction",
    "ThreeSatReduction",
    "generate",
    "planted_schedule",
]

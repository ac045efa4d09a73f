"""Instances that are made rather than read: seeded families, and the constructions of the hardness proofs."""

from blockshop.instances.families import FAMILIES, generate
from blockshop.instances.formula import Formula
from blockshop.instances.length_ten import Modiff4SatReduction
from blockshop.instances.not_all_equal import Nae3SatReduction
from blockshop.instances.planted import planted_schedule
from blockshop.instances.reduction import Reduction
from blockshop.instances.six_machines import PartitionMReduction, PartitionReduction
from blockshop.instances.two_machines import ThreePartitionReduction

__all__ = [
    "FAMILIES",
    "Formula",
    "Modiff4SatReduction",
    "Nae3SatReduction",
    "PartitionMReduction",
    "PartitionReduction",
    "Reduction",
    "ThreePartitionReduction",
    "generate",
    "planted_schedule",
]

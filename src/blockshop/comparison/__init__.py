"""Side by side: the algorithms on one instance, or the designs of a network for one table of traffic."""

from blockshop.comparison.algorithms import AlgorithmComparison, compare_algorithms
from blockshop.comparison.design_table import DesignComparison, Provision
from blockshop.comparison.designs import compare_designs

__all__ = ["AlgorithmComparison", "DesignComparison", "Provision", "compare_algorithms", "compare_designs"]

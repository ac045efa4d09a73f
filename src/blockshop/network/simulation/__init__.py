"""A live network: packets arrive over time, a policy sends them, and their delays are measured."""

from blockshop.network.simulation.study import Run, Study
from blockshop.network.simulation.sweep import simulate

__all__ = ["Run", "Study", "simulate"]

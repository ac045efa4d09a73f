"""A live network: packets arrive over time, a policy sends them, and their delays are measured."""

from blockshop.network.simulation.simulating import simulate
from blockshop.network.simulation.study import Run, Study

__all__ = ["Run", "Study", "simulate"]

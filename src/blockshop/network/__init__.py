"""From a traffic table to a transmit plan: nodes, bytes, wavelengths and seconds."""

from blockshop.network.planning import plan
from blockshop.network.plans import Plan, PlanInterrupted
from blockshop.network.records import Channel, Transmission
from blockshop.network.streams import Stream
from blockshop.network.traffic import Packet, Traffic

__all__ = ["Channel", "Packet", "Plan", "PlanInterrupted", "Stream", "Traffic", "Transmission", "plan"]

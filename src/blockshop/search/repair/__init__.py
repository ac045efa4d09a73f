"""Conflict repair: fit every machine inside a target makespan, then move operations until no transmitter clashes."""

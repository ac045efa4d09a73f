"""Planning streams: a cycle that repeats for ever. Start with `planner.py`."""

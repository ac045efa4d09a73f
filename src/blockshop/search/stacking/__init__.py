"""Stacking: a backtracking search in time order for unsplit jobs, each put directly on top of what lies under it."""

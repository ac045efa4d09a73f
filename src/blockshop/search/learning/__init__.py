"""Clause learning: an exhaustive search over the order of operations, which learns a clause from each dead end."""

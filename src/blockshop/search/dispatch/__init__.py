"""Dispatch: build a schedule from left to right in near-linear time."""

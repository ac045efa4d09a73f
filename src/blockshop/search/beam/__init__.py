"""Beam search: build many schedules at once from left to right, and keep those that leave the most room."""

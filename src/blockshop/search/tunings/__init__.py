"""Slow tuning: choose the sets of machines that each busy transmitter tunes to, then schedule what it sends to each."""

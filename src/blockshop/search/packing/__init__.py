"""Packing: put whole blocks into the earliest holes that take them, forwards and backwards in turn."""

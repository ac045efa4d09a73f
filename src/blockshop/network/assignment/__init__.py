"""Give each receiver one of a few wavelengths, so that the heaviest channel carries as little as possible.

A channel carries a packet once however many of its receivers want it, so its load is the weight of a union.
"""

"""The slots behind `five_fourths`, and the finite check that one machine's jobs always fit in them.

`table.py` and `proof.py` must be trusted. `packer.py` only proposes, and the proof checks all that it proposes.
"""

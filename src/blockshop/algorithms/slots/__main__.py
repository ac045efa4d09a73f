"""`python -m blockshop.algorithms.slots` runs the finite check of the guarantee of 5/4."""

import sys

from blockshop.algorithms.slots.proof import ProofError, prove

if __name__ == "__main__":
    try:
        print(f"Proved: {prove():,} cases cover every machine, and each has a layout.")
    except ProofError as error:
        sys.exit(f"Not proved: {error}.")

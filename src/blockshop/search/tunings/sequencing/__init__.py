"""A few busy transmitters that get in each other's way: annealing finds their sequences, and branching proves them."""

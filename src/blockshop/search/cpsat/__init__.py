"""CP-SAT, for the proofs that clause learning cannot make. OR-Tools is imported only when it gets a turn."""

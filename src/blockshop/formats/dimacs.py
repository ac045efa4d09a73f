"""The public home of the DIMACS reader and writer."""

from blockshop.formats.foreign.dimacs import dimacs_bytes, parse_cnf, parse_dimacs, read_cnf, read_dimacs

__all__ = ["dimacs_bytes", "parse_cnf", "parse_dimacs", "read_cnf", "read_dimacs"]

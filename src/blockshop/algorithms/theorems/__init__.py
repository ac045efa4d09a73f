"""One algorithm a file: its precondition, its construction, and its entry in the catalogue."""

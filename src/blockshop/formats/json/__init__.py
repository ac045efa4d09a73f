"""Our own JSON formats, read and written."""

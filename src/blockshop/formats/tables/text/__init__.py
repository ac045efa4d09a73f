"""Text to rows: cut at a delimiter, or aligned with spaces."""

"""Showing that streams cannot fit: by a quick argument, or by a complete search."""

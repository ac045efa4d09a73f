"""Benchmarks, each a module that prints Markdown tables. Run them on an idle machine."""

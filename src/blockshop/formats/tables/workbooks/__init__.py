"""Workbooks to rows, by way of a process of their own whose memory is capped."""

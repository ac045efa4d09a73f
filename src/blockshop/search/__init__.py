"""The search: dispatch, conflict repair and exact solving, around one owner of the best schedule."""

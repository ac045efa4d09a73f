"""Looking for a place for every stream, on compiled kernels. Start with `stage.py`."""

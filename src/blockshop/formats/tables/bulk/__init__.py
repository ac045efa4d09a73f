"""Large, clean CSV read with NumPy, without a Python object for each cell.

Each step gives exactly what the careful reader would, or gives up and leaves the work to it. None reports a fault.
"""

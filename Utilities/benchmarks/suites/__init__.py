"""One module for each benchmark, found by its name.

Each has a docstring, which is printed above its tables, and `run(selection)`, which yields them.
"""

"""The command line: a thin layer over the package's functions.

Its modules import little, and each command loads what it needs, so that starting up is quick.
"""

from .app import main

__all__ = ["main"]

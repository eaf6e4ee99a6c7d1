"""Signal quality from GNPy: an instance whose modes and links say what GNPy will accept.

It needs GNPy installed. Planning and verifying that instance do not.
"""

from ._instance import load

__all__ = ["load"]

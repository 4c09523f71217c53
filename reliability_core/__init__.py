"""MineRel's analysis core.

The stable interfaces are the `minerel` command and its file formats. The modules of this package are internal.
"""

__version__ = "0.1.0"
__all__ = ["__version__"]

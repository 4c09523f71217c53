"""MineRel's analysis core.

The stable interfaces are `reliability_core.api`, the `minerel` command and its file formats. All else is internal.
"""

__version__ = "0.1.0"
__all__ = ["__version__"]

"""Maintenance policies, each scored by its long-run rate, and their comparison on one footing."""

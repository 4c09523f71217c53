"""Decide: whether the numbers are good enough to act on. Results are typed facts, never sentences."""

"""Typed results as sentences, one module a topic."""

"""Bytes to tables of text. A format is told by its content, never by its file name."""

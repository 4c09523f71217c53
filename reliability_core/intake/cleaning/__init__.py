"""Mapped tables to the event log, with a ledger of what became of every row."""

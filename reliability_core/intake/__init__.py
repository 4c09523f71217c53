"""From the bytes of a CMMS export to a cleaned event log, with a ledger of every source row."""

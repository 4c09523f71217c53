"""Which column plays which role: a first guess by the headings, then a second look at the values."""

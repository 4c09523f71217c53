"""What a job's text says: the kind of work, the service tier and the subsystem."""

"""Components: what is in each position, and the change-outs to come."""

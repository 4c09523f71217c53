"""Components: the register of what is in each machine, and the change-outs to come."""

"""Components: the register of what is in each machine, built from its change-outs."""

"""Fleet simulation: the scenario, its fault tree, and the simulator."""

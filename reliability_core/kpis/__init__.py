"""Where downtime and money go: availability, MTBF, MTTR, Pareto, jack-knife and repeat failures."""

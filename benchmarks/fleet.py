"""Runs a second beside repyability, one thread each, on 6 trucks of 5 Weibull blocks. Needs the `benchmark` extra."""

import math
from functools import partial
from typing import Any

from benchmarks.timing import best_of, turn_about
from reliability_core.fleet.results import simulate_fleet
from reliability_core.fleet.scenario import Block, Duration, Fleet, Inspection, Scenario

SHAPES, HORIZON = (1.2, 1.5, 1.8, 2.1, 2.4), 8766
MU, SIGMA = math.log(12) - 0.125, 0.5


def scale(shape: float) -> float:
    return 1200 / math.gamma(1 + 1 / shape)


def our_fleet(case: str, runs: int, trucks: int = 6) -> Scenario:
    blocks = tuple(
        Block(
            asset=f"T{truck}",
            subsystem=str(shape),
            life=Duration(distribution="weibull", shape=shape, scale=scale(shape)),
            repair_time=Duration(distribution="lognormal", mu=MU, sigma=SIGMA),
            theta=0.5 if case == "Kijima II" else None,
        )
        for truck in range(trucks)
        for shape in SHAPES
    )
    inspection = Inspection(opportunistic=True, warning_share=0.2) if case == "opportunistic" else None
    return Scenario(
        horizon=HORIZON, replications=runs, fleet=Fleet(needed=trucks * 5 // 6), blocks=blocks, inspection=inspection
    )


def their_fleet(case: str) -> Any:
    """Its opportunistic work goes by age and not by inspection, so the two do like amounts of work, not the same."""
    import surpyval
    from repyability import RepairableRBD

    edges, components = [], {}
    for truck in range(6):
        names = [f"{truck}/{shape}" for shape in SHAPES]
        edges += list(zip(["in", *names], [*names, "out"], strict=True))
        extras: dict[str, dict[str, Any]] = {
            "Kijima II": {"repair": {"model": "kijima2", "q": 0.5}},
            "opportunistic": {"group": truck, "preventive": {"interval": 1e5, "opportunity": 1200}},
        }
        for name, shape in zip(names, SHAPES, strict=True):
            life, repair = (
                surpyval.Weibull.from_params([scale(shape), shape]),
                surpyval.LogNormal.from_params([MU, SIGMA]),
            )
            components[name] = {"reliability": life, "repairability": repair} | extras.get(case, {})
    return RepairableRBD(edges, components, k={"out": 5})


if __name__ == "__main__":
    simulate_fleet(our_fleet("plain", 10))
    cases = (("plain", 10_000, "numba"), ("Kijima II", 200, "auto"), ("opportunistic", 200, "auto"))
    for name, peer_runs, engine in cases:
        (own_time, _), (peer_time, _) = turn_about(
            partial(simulate_fleet, our_fleet(name, 10_000), threads=1),
            partial(their_fleet(name).availability, HORIZON, mc_samples=peer_runs, seed=1, n_jobs=1, engine=engine),
        )
        own, peer = 10_000 / own_time, peer_runs / peer_time
        print(f"{name:14}{own:>8,.0f} runs a second; repyability {peer:,.0f}; ratio {own / peer:.1f}", flush=True)
    small, large = (best_of(simulate_fleet, our_fleet("plain", 4000, trucks), threads=1)[0] for trucks in (6, 60))
    print(f"Ten times the assets takes {large / small:.1f} times as long")
    print(f"All cores: {40_000 / best_of(simulate_fleet, our_fleet('plain', 40_000))[0]:,.0f} runs a second")

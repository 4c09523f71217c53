"""A changed cost, a thousand bootstrap refits, and the periodic optimum beside repyability.

Needs the `benchmark` extra, and MINEREL_REFERENCE_DATA for the engines.
"""

import os
from dataclasses import replace
from pathlib import Path

from benchmarks.timing import best_of
from reliability_core.advice.comparison import Comparison
from reliability_core.analysis.cache import ResultCache
from reliability_core.analysis.loading import analysis_of
from reliability_core.analysis.sites import on_opening_fleet
from reliability_core.intake.reading.tables import Source
from reliability_core.models.model import ARA_1, Form, IntensityModel
from reliability_core.models.schedule import Schedule
from reliability_core.policies.catalogue.periodic import PERIODIC
from reliability_core.policies.costs import CostSettings, TypedPrice, costs_for
from reliability_core.policies.machine import typed_machine
from reliability_core.policies.options import Options
from reliability_core.policies.policy import Scope
from reliability_core.policies.pricing import price
from reliability_core.policies.schedules import one_schedule
from reliability_core.study.files import Study, demo_study
from reliability_core.study.settings import Settings

COSTS = CostSettings(prices={"failure:": TypedPrice(cost=3), "overhaul:": TypedPrice(cost=1)})
DEAR_OVERHAUL = CostSettings(prices={"failure:": TypedPrice(cost=1), "overhaul:": TypedPrice(cost=2)})
"""repyability requires an overhaul to cost more than a repair."""


def our_optimum() -> float:
    machine = typed_machine(IntensityModel(Form(ARA_1), 15582, 2.458, theta_repair=0.471), Schedule())
    options = PERIODIC.options(machine, Scope())
    assert isinstance(options, Options)
    priced = price(
        options, one_schedule(machine, Schedule()), machine, costs_for(None, machine.price_keys, DEAR_OVERHAUL)
    )
    return priced.exact_setting(int(priced.rates[0].argmin()))


def their_optimum() -> float:
    from repyability import Repairable
    from surpyval.recurrent import GeneralizedRenewal

    unit = Repairable(GeneralizedRenewal.from_params([15582, 2.458], 0.471, "i"))
    unit.set_repair_and_overhaul_costs(cr=1, co=2)
    return float(unit.optimal_overhaul_policy(seed=1).interval)


def engines(draws: int) -> Comparison:
    source = Source.from_path(Path(os.environ["MINEREL_REFERENCE_DATA"]) / "offroad-engines.csv")
    study = Study(sources=(source,), settings=Settings(costs=COSTS, draws=draws))
    return analysis_of(study, ResultCache()).comparison(None)


if __name__ == "__main__":
    study, cache = demo_study(), ResultCache()
    demo = analysis_of(on_opening_fleet(study, analysis_of(study, cache).log), cache)
    demo.comparison(None)
    dearer = replace(demo, settings=demo.settings.changed(costs=CostSettings(loss_per_hour=500)))
    print(f"The demo's comparison after a cost changes: {best_of(dearer.comparison, None, repeats=1)[0]:.2f} s")
    engines(50)
    print(
        "Engines: intake, model choice, and 1,000 refits with their optima: "
        f"{best_of(engines, 1000, repeats=1)[0]:.1f} s"
    )
    (own, own_interval), (peer, peer_interval) = best_of(our_optimum), best_of(their_optimum)
    print(
        f"Periodic optimum, Kijima I: {own:.4f} s ({own_interval:,.0f} h); repyability {peer:.2f} s "
        f"({peer_interval:,.0f} h); {peer / own:.0f} times faster"
    )

"""The fleet simulation's results, and what they assume."""

from reliability_core.advice import criteria
from reliability_core.advice.scenarios import Contest
from reliability_core.analysis.fleet_model import CURRENT, BuiltFleet
from reliability_core.fleet.comparing import Sweep
from reliability_core.fleet.scenario import Scenario
from reliability_core.wording.answer import Answer, joined
from reliability_core.words import WHOLE_MACHINE, counted, listed, number, rounded

NO_LOSS = "Lost production is not counted, so downtime looks free. Set it under Edit before going by cost."
STALE = "The records, costs, models or policy have changed since this fleet was built. Build it again."
PRESET_VALUES = (
    "a 1 h inspection every 250 h that costs 100 and finds 80% of the failures due within 100 h; planned work at half "
    "the time and cost of a repair; 2 spare tyres on a 2-week lead time; replacement at 70% of the mean life. Put your "
    "own figures in their place."
)
MARGINS = (
    "In brackets: the change from the first scenario, with its 95% margin. All scenarios meet the same luck. The "
    "margin is the simulation's own; it leaves out any doubt about the lives and costs that were put in."
)


def contest_finding(contest: Contest, built: BuiltFleet | None = None) -> Answer:
    """It must not lead with an availability that rests on the `built` fleet's assumed downtimes."""
    results, (name, base) = contest.results, next(iter(contest.results.items()))
    up, assets_up = (base.mean(figure).value for figure in ("availability", "asset_availability"))
    opening, rest = f"{name}: a machine is available {assets_up:.1%} of the time.", ""
    fleet, count = base.scenario.fleet, len(base.scenario.asset_names)
    enough = (
        "The fleet"
        if base.scenario.gates
        else f"At least {fleet.needed} of the {count}"
        if fleet.needed
        else f"All {count}"
    )
    together = (
        f"{enough} {'is' if base.scenario.gates else 'are'} up {up:.1%} of the time: the fleet's availability."
        * (count > 1)
    )
    if best := contest.most_available:
        gain, cost = results[best].difference(base, "availability"), results[best].difference(base, "cost").value
        rest = (
            f"{best} raises fleet availability most, by {100 * gain.value:.1f} ± {100 * gain.margin:.1f} points, and "
            f"costs {rounded(abs(cost))} {'more' if cost > 0 else 'less'}."
        )
    elif len(results) > 1:
        rest = "No other scenario that could be advised clearly raises fleet availability."
        if cheap := contest.cheapest:
            rest += f" {cheap} costs {rounded(-results[cheap].difference(base, 'cost').value)} less."
    if built and built.assumed and results[CURRENT].scenario.blocks == built.scenario.blocks:
        return Answer(
            "The records cannot tell this fleet's availability.",
            joined("On assumed downtimes:", opening, together, rest),
        )
    return Answer(opening, joined(together, rest))


def contest_cautions(contest: Contest) -> list[str]:
    """What could mislead in a comparison of scenarios."""
    scenarios, notes = [result.scenario for result in contest.results.values()], []
    if odd := contest.misleading:
        notes.append(
            f"{listed(odd)} only {'looks' if len(odd) == 1 else 'look'} better because some blocks fail less as they "
            "age: repairs seem to bring on early failures. Look at workmanship and parts. It is no reason to do poorer "
            "work."
        )
    if len(scenarios) > 1 and not scenarios[0].fleet.loss_per_hour:
        notes.append(NO_LOSS)
    notes += [
        f"In {name}, an inspection can find nothing, since failures give no warning. Set one." for name in contest.blind
    ]
    if len({scenario.horizon for scenario in scenarios}) > 1:
        notes.append("These scenarios have different horizons, so their failures and costs cannot be compared.")
    return notes


def assumed_resources(scenario: Scenario) -> str:
    """Of a fleet built from the records."""
    needed, assets = scenario.fleet.needed, len(scenario.asset_names)
    return f"Assumed: {needed} of the {assets} assets in service are needed, and crews and spares never run short."


def assumed_downtimes(built: BuiltFleet) -> list[str]:
    """Empty where the records have them all."""
    names = listed(key.partition(":")[2] or WHOLE_MACHINE for key in built.assumed)
    return [
        f"The records have no downtime for {names}, so it is assumed, and availability means little. Enter it on the "
        "Compare policies page."
    ] * bool(names)


def agreement(agrees: bool) -> str:
    """Of the simulation with the records."""
    if agrees:
        return "The simulation of current practice agrees with the records."
    return (
        "The simulation of current practice differs from the records. It looks at the coming year, and the records at "
        "the whole past, so a trend explains some of that. Trust differences between scenarios more than their levels."
    )


def swept_setting(sweep: Sweep) -> str:
    """What was varied."""
    names = {"inspection": "Hours between inspections", "crews": "Crews", "assets": "Assets in the fleet"}
    return names.get(sweep.question, f"{sweep.subsystem} spares in stock")


def sweep_answer(sweep: Sweep, enough: float | None) -> Answer:
    """How many, or how often."""
    values, noun = sweep.table["value"], sweep.question[:-1]

    def at(row: int) -> str:
        edge = " (the edge of those tried)" if values[row] in (values.max(), values[values > 0].min()) else ""
        return f"every {number(values[row])} hours{edge}" if values[row] else "with no regular inspection"

    if sweep.question == "inspection":
        highest, lowest = at(sweep.table["asset_availability"].idxmax()), at(sweep.table["cost"].idxmin())
        return Answer(f"Asset availability is highest {highest}.", f"Cost is lowest {lowest}.")
    if sweep.question == "assets":
        goal = f"{sweep.needed} running {sweep.target:.0%} of the time"
        return Answer(
            f"It takes {enough:.0f} assets to have {goal}."
            if enough
            else f"Even {values.max():.0f} assets do not keep {goal}."
        )
    if enough is None:
        return Answer(f"Availability is still rising at {counted(int(values.max()), noun)}.", "Try more.")
    points = f"{100 * criteria.ENOUGH_AVAILABILITY:.1f}"
    return Answer(f"{counted(int(enough), noun)} will do: more add under {points} points of asset availability.")


def not_simulated(points: float) -> str:
    """Why the simulated availability is above the recorded one. Empty where that is slight."""
    text = (
        f"It leaves out planned change-outs and defects, which take {points:.1f} points of the recorded availability."
    )
    return text if points >= 0.05 else ""

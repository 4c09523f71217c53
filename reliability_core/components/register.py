"""The register: for each component of each fleet, its positions, change-outs and lives."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy import special

from reliability_core.components.change_outs import SAID, ChangeOut, Habits, LeftOut, change_outs_of, usual_cost
from reliability_core.components.edits import Addition, Correction, Edits, KnownAge
from reliability_core.components.layouts import Layout, layout_of
from reliability_core.components.lives import Life, lives_in, with_known_age
from reliability_core.components.orders import Order, orders_of, plain_name
from reliability_core.components.rules import Rules
from reliability_core.components.timelines import Timeline, timelines_of
from reliability_core.events import EventLog
from reliability_core.intake.job_text.remarks import ALIKE, USUALLY_SEVERAL, is_assembly
from reliability_core.intake.job_text.site_names import site_position


@dataclass(frozen=True, eq=False)
class Component:
    """One component on one fleet. Every machine of the fleet is taken to have all of its `positions`.

    `cost` is the median of the change-outs that paid for a unit, or NaN. `may_be_several` says that no change-out names
    a position, though most machines have several of these: its lives may then be gaps between different units' ends.
    """

    name: str
    fleet: str
    subsystem: str
    major: bool
    cost: float
    positions: tuple[str, ...]
    may_be_several: bool
    change_outs: tuple[ChangeOut, ...]
    lives: tuple[Life, ...]
    left_out: tuple[LeftOut, ...]

    @property
    def spend(self) -> float:
        """What its change-outs cost in all, as booked."""
        return float(np.nansum([one.cost for one in self.change_outs]))


@dataclass(frozen=True, eq=False)
class Register:
    """The major components come first, and the costliest first among them. Ages are in `unit`.

    `dear_orders` are the costly orders that no component accounts for, the dearest first. `unmatched` are the edits, of
    this log's machines, that found no order or position, or fall outside the records.
    """

    components: tuple[Component, ...]
    dear_orders: tuple[Order, ...]
    unmatched: tuple[Correction | Addition | KnownAge, ...]
    unit: str

    @property
    def major(self) -> tuple[Component, ...]:
        return tuple(component for component in self.components if component.major)


@dataclass(frozen=True, eq=False)
class _Fleet:
    name: str
    timelines: Mapping[str, Timeline]
    spend: float
    habits: Habits


def register_of(log: EventLog, edits: Edits, rules: Rules) -> Register:
    """The register of a log whose jobs name their components. It is empty where none was changed out."""
    timelines, fleets = (
        timelines_of(log, edits.new_machines),
        pd.Series({asset: log.fleets.get(asset, "") for asset in log.assets}),
    )
    booked = log.orders[log.orders["cost"] > 0]
    costs = (
        booked["cost"].groupby(booked["asset"].map(fleets).to_numpy()).agg(["median", "sum"]).reindex(fleets.unique())
    )
    dear = rules.dear_order * fleets.map(costs["median"])
    orders = orders_of(log, edits, timelines, dear)
    components: list[Component] = []
    for name in costs.index:
        own = {asset: timelines[asset] for asset in fleets.index[fleets == name]}
        by_name, unclear = _by_component([order for order in orders if order.asset in own], rules)
        fleet = _Fleet(name, own, costs.at[name, "sum"], Habits(costs.at[name, "median"], _plans_lapse(by_name, rules)))
        ages = defaultdict(list)
        for known in (known for known in edits.known_ages if known.asset in own):
            ages[plain_name(known.component)].append(known)
        for part in dict.fromkeys([*by_name, *ages]):
            components.append(_component(part, by_name.get(part, []), unclear.get(part, []), ages[part], fleet, rules))
    kept = (one for one in components if one.major or len(one.change_outs) > rules.major[2] or _is_edited(one))
    ranked = sorted(kept, key=lambda one: (not one.major, -one.spend, -len(one.change_outs), one.name, one.fleet))
    shown = {key for one in ranked for change_out in one.change_outs for key in change_out.keys}
    shown |= {left.order.key for one in ranked for left in one.left_out if left.order.key}
    rest = sorted(
        (o for o in orders if o.key and o.key not in shown and o.cost >= dear[o.asset]), key=lambda o: -o.cost
    )
    return Register(tuple(ranked), tuple(rest), tuple(_unmatched(edits, orders, ranked, timelines)), log.unit)


def _is_edited(component: Component) -> bool:
    excluded = any(one.reason == "excluded" for one in component.left_out)
    return excluded or any(one.basis == "user" for one in component.change_outs)


def _by_component(orders: Sequence[Order], rules: Rules) -> tuple[dict[str, list[Order]], dict[str, list[Order]]]:
    """The orders of each component that was ever changed; and those that may be of it, or of another.

    A bare "pump", among more orders that say which pump, goes to the one kind that has its position and its price.
    """
    named: dict[str, list[Order]] = defaultdict(list)
    replaced = {order.component for order in orders if order.claim in SAID}
    for order in orders:
        usual = ALIKE.get(order.component) if order.claim != "user" else None
        order = replace(order, component=usual) if usual and usual in replaced else order
        named[order.component].append(order)
    changed = Counter(name for name, own in named.items() for o in own if o.claim in (*SAID, "renewed", "excluded"))
    groups, unclear = {name: named[name] for name in changed if name}, defaultdict(list)
    for vague in (name for name in changed if name and len(name.removeprefix("hydraulic ").split()) == 1):
        kinds = [name for name in groups if name != vague and name.endswith(f" {vague.split()[-1]}")]
        if is_assembly(vague) or sum(changed[name] for name in kinds) <= changed[vague]:
            continue
        layouts = {name: _layout(groups[name], (), rules) for name in kinds}
        prices = {name: usual_cost(groups[name], layouts[name], rules) for name in kinds}
        for order in (order for order in groups.pop(vague) if order.claim != "work"):
            alike = [name for name in kinds if rules.full_cost <= order.cost / prices[name] <= 1 / rules.full_cost]
            placed = [name for name in alike if order.position and order.position in layouts[name].positions]
            if order.claim in ("user", "excluded"):
                groups.setdefault(vague, []).append(order)
            elif len(placed) == 1:
                groups[placed[0]].append(replace(order, component=placed[0]))
            elif order.claim in SAID:
                for name in placed or alike:
                    unclear[name].append(order)
    return groups, unclear


def _layout(orders: Sequence[Order], ages: Sequence[KnownAge], rules: Rules) -> Layout:
    """Cheap orders are left out of it: "replace engine, left side" for a few hundred says nothing of two engines."""
    usual = usual_cost(orders, Layout(("",)), rules)
    likely = (
        order
        for order in orders
        if order.claim == "user" or (order.claim in (*SAID, "renewed") and not order.cost < rules.minor_cost * usual)
    )
    named = [*(order.position for order in likely), *(site_position(known.position) for known in ages)]
    return layout_of(named, rules.side_named)


def _plans_lapse(by_name: Mapping[str, Sequence[Order]], rules: Rules) -> bool:
    """Whether planned change-outs mostly have a cost, and yet lack one more often than breakdowns by Fisher's test.

    A plan raises its order whether or not the work is then done. Where hardly any has a cost, they are paid elsewhere.
    """
    said = [order for orders in by_name.values() for order in orders if order.claim == "replaced"]
    unbooked = [not order.cost > 0 for order in said if order.outcome == "planned"]
    total, lacking, planned = len(said), sum(not order.cost > 0 for order in said), len(unbooked)
    if not 0 < sum(unbooked) <= planned / 2:
        return False
    more = np.arange(sum(unbooked), min(planned, lacking) + 1)
    ways = _log_choose(lacking, more) + _log_choose(total - lacking, planned - more) - _log_choose(total, planned)
    return bool(np.exp(ways).sum() < rules.level)


def _log_choose(n: int, k: "int | np.ndarray") -> np.ndarray:
    return special.gammaln(n + 1) - special.gammaln(k + 1) - special.gammaln(n - k + 1)


def _component(
    name: str, orders: Sequence[Order], unclear: Sequence[Order], ages: Sequence[KnownAge], fleet: _Fleet, rules: Rules
) -> Component:
    layout = _layout(orders, ages, rules)
    exposure = sum(timeline.end - timeline.start for timeline in fleet.timelines.values())
    change_outs, left_out = change_outs_of(orders, layout, exposure, fleet.habits, rules)
    left_out += [LeftOut(order, "unclear component") for order in unclear]
    lives = _lives(layout, change_outs, left_out, ages, fleet, rules) if change_outs or ages else []
    least = rules.minor_cost * usual_cost(orders, layout, rules)
    bought = [one for one in change_outs if one.cost >= least]
    costs = [one.cost for one in bought if len(one.positions) == 1] or [one.cost for one in bought]
    cost = float(np.median(costs)) if costs else np.nan
    times, share, fewest = rules.major
    taken = cost * len(change_outs) / fleet.spend
    large = is_assembly(name) or cost >= times * fleet.habits.median_job or taken >= rules.major_share
    major = len(change_outs) >= fewest and large and not taken < share
    subsystems = Counter(order.subsystem for one in change_outs for order in one.orders if order.subsystem)
    return Component(
        name,
        fleet.name,
        max(subsystems, key=subsystems.__getitem__, default=""),
        bool(major or ages),
        cost,
        layout.positions,
        len(layout.positions) == 1 and name in USUALLY_SEVERAL,
        tuple(change_outs),
        tuple(lives),
        tuple(sorted(left_out, key=lambda one: (one.order.asset, one.order.age))),
    )


def _lives(
    layout: Layout,
    change_outs: Sequence[ChangeOut],
    left_out: Sequence[LeftOut],
    ages: Sequence[KnownAge],
    fleet: _Fleet,
    rules: Rules,
) -> list[Life]:
    changed, doubts = defaultdict(list), defaultdict(list)
    for one in change_outs:
        changed[one.asset].append(one)
    for order in (one.order for one in left_out if one.reason != "excluded"):
        for position in {position for unit in layout.units_in(order.position) for position in unit}:
            doubts[order.asset, position].append(order.age)
    watched = (lives_in(p, own, fleet.timelines[a], -1) for a, own in changed.items() for p in layout.positions)
    ended = [life.length for lives in watched for life in lives if life.removed]
    new_until = rules.nearly_new * float(np.median(ended)) if ended else 0.0
    found = []
    for asset, timeline in fleet.timelines.items():
        for position in layout.positions:
            lives = lives_in(position, changed[asset], timeline, new_until)
            for known in (known for known in ages if known.asset == asset):
                if (position,) in layout.units_in(site_position(known.position)):
                    lives = with_known_age(lives, known.age, timeline.age_on(known.date, known.machine_age), timeline)
            inside = (any(life.start_age < age < life.end_age for age in doubts[asset, position]) for life in lives)
            found += [replace(life, doubted=True) if doubt else life for life, doubt in zip(lives, inside, strict=True)]
    return found


def _unmatched(
    edits: Edits, orders: Sequence[Order], components: Sequence[Component], timelines: Mapping[str, Timeline]
) -> Iterator[Correction | Addition | KnownAge]:
    keys = {order.key for order in orders if order.component}
    for correction in edits.corrections:
        if any(key.asset in timelines for key in correction.orders) and keys.isdisjoint(correction.orders):
            yield correction
    for one in (one for one in edits.additions if one.asset in timelines):
        timeline = timelines[one.asset]
        if not timeline.start <= timeline.age_on(one.date, one.machine_age) <= timeline.end:
            yield one
    layouts = {(life.asset, part.name): Layout(part.positions) for part in components for life in part.lives}
    for known in (known for known in edits.known_ages if known.asset in timelines):
        units = layouts[known.asset, plain_name(known.component)].units_in(site_position(known.position))
        if any(len(unit) > 1 for unit in units):
            yield known

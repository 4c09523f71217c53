"""From a table of lives, or a request for one, to the answer for each of its components."""

from collections.abc import Mapping
from dataclasses import dataclass

from reliability_core.analysis.cache import ResultCache
from reliability_core.analysis.components import (
    ComponentLife,
    ComponentLives,
    component_costs,
    component_lives,
    price_name,
    prices_of,
    table_lives,
)
from reliability_core.analysis.overrides import with_component_prices
from reliability_core.analysis.request import Request
from reliability_core.errors import InputError, SettingError
from reliability_core.intake.lives.names import plain_name
from reliability_core.study.life_tables import life_table
from reliability_core.study.settings import LifeTable, Settings
from reliability_core.words import listed, quoted


@dataclass(frozen=True, eq=False)
class LifeAnswers:
    """Each component's answer, and what the reading of its lives assumed or left out.

    `shared_prices` says that one pair of typed prices stood for several components.
    """

    components: Mapping[str, ComponentLife]
    notes: tuple[str, ...] = ()
    shared_prices: bool = False


def priced_lives(
    cache: ResultCache, named: Mapping[str, ComponentLives], settings: Settings
) -> dict[str, ComponentLife]:
    """The answers at the prices that were typed for each component, or else at assumed ones."""
    prices = {name: prices_of(component_costs(None, price_name(name), settings.costs)) for name in named}
    return component_lives(cache, named, prices, settings.component)


def holds_lives(request: Request) -> bool:
    """Whether the request's files are tables of lives, beyond reasonable doubt."""
    if (reading := request.life_reading) is None:
        return bool(request.settings.component.table.rows)
    return any(m.place[0] == "uses" and m.value == "lives" and m.certainty != "open" for m in reading.meanings)


def requested_table(request: Request) -> LifeTable:
    """A study's own table, or else the lives in the files. Raises while questions are open."""
    reading = request.life_reading
    return request.settings.component.table if reading is None else life_table(reading)


def requested_lives(request: Request, pm_cost: float | None, failure_cost: float | None) -> LifeAnswers:
    """For a command or the API. The request's subsystem chooses one component."""
    table, settings = requested_table(request), request.settings
    if request.assets or request.fleet not in (None, "all"):
        raise InputError("A table of lives is not narrowed by asset or fleet. Delete the other rows from the table.")
    named = table_lives(table)
    if request.subsystem:
        if (name := plain_name(request.subsystem)) not in named:
            raise SettingError("subsystem", f" must be one of {listed(named, 20)}, not {quoted(request.subsystem)}.")
        named = {name: named[name]}
    costs = with_component_prices(settings.costs, [price_name(name) for name in named], pm_cost, failure_cost)
    found = priced_lives(request.cache, named, settings.changed(costs=costs))
    return LifeAnswers(found, table.notes, len(named) > 1 and bool(pm_cost or failure_cost))

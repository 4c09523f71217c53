"""From a table of lives, or a request for the lives in any file, to the answer for each component."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from reliability_core.advice.checks.rival_models import NoRenewal
from reliability_core.analysis.analysis import Analysis
from reliability_core.analysis.cache import ResultCache
from reliability_core.analysis.components import (
    UNNAMED,
    ComponentLife,
    ComponentLives,
    component_costs,
    component_lives,
    logged_lives,
    price_name,
    prices_of,
    renewal_doubts,
    table_lives,
    usage_columns,
)
from reliability_core.analysis.loading import analysis_of
from reliability_core.analysis.overrides import with_component_prices
from reliability_core.analysis.register import Tracked, life_of, tracked, unit_name
from reliability_core.analysis.request import Request
from reliability_core.errors import InputError, SettingError
from reliability_core.intake.lives.names import plain_name
from reliability_core.intake.lives.reading import NoLifeTable
from reliability_core.study.life_tables import life_table
from reliability_core.study.settings import LifeTable, Settings
from reliability_core.words import listed, quoted


@dataclass(frozen=True, eq=False)
class LifeAnswers:
    """Each component's answer, and what the reading of its lives assumed or left out.

    `shared_prices` says that one pair of typed prices stood for several components. Those of an export come with its
    `analysis`, and `tracked` has every major component, whether or not it has a whole life.
    """

    components: Mapping[str, ComponentLife]
    notes: tuple[str, ...] = ()
    shared_prices: bool = False
    analysis: Analysis | None = None
    tracked: Mapping[str, Tracked] = field(default_factory=dict)


def priced_lives(
    cache: ResultCache, named: Mapping[str, ComponentLives], settings: Settings
) -> dict[str, ComponentLife]:
    """The answers at the prices that were typed for each component, or else at assumed ones."""
    prices = {name: prices_of(component_costs(None, price_name(name), settings.costs)) for name in named}
    return component_lives(cache, named, prices, settings.component)


def holds_lives(request: Request) -> bool:
    """Whether the request's files are tables of lives, beyond reasonable doubt. A table that raises questions, and has
    no heading of a life, may as well be an export that lacks its dates."""
    if (reading := request.life_reading) is None:
        return bool(request.settings.component.table.rows)
    known = {(meaning.place[0], meaning.value) for meaning in reading.meanings if meaning.certainty != "open"}
    named = any(m.place[0] == "columns" and m.certainty not in ("open", "assumed") for m in reading.meanings)
    return ("uses", "lives") in known and (named or not reading.questions)


def requested_table(request: Request) -> LifeTable:
    """A study's own table, or else the lives in the files. Raises while questions are open."""
    reading = request.life_reading
    return request.settings.component.table if reading is None else life_table(reading)


def requested_lives(request: Request, pm_cost: float | None, failure_cost: float | None) -> LifeAnswers:
    """For a command or the API. The request's subsystem chooses one component."""
    if (reading := request.life_reading) and isinstance(reading.outcome, NoLifeTable) and not reading.questions:
        return _from_export(request, pm_cost, failure_cost)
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


def _from_export(request: Request, pm_cost: float | None, failure_cost: float | None) -> LifeAnswers:
    """The major components; or with none, each subsystem that a failure leaves as new."""
    analysis = analysis_of(request.study, request.cache)
    log, settings, named = analysis.log, analysis.settings, list(tracked(analysis))
    subsystems: list[str | None] = [analysis.subsystem] if analysis.subsystem else [*log.subsystems] or [None]
    priced = list(map(unit_name, named)) or [name or "" for name in subsystems]
    costs = with_component_prices(settings.costs, priced, pm_cost, failure_cost)
    analysis, second = replace(analysis, settings=settings.changed(costs=costs)), next(iter(usage_columns(log)), None)
    found = {name: life for name, one in tracked(analysis).items() if (life := life_of(analysis, one, second))}
    for name in () if named else subsystems:
        log.require_subsystem(name)
        if not any(isinstance(doubt, NoRenewal) for doubt in renewal_doubts(analysis, name)):
            data, key = logged_lives(analysis, name, second), plain_name(name or UNNAMED)
            prices = {key: prices_of(component_costs(log, name, costs))}
            found |= (
                component_lives(analysis.cache, {key: data}, prices, settings.component)
                if len(data.lives.times)
                else {}
            )
    if not (found or named):
        raise InputError(
            "These records name no change-outs of a major component, and the times between their failures are not the "
            "lives of one. Add the job text (--map description=COLUMN), or give a table with a row for each life."
        )
    return LifeAnswers(
        found,
        tuple(request.intake.warnings),
        len(priced) > 1 and bool(pm_cost or failure_cost),
        analysis,
        tracked(analysis),
    )

"""A second look at the columns: what the first guess missed, and where it trusted a heading too far."""

from collections.abc import Collection

from reliability_core.intake.meaning.columns.amounts import find_cost, find_downtime
from reliability_core.intake.meaning.columns.machines import find_asset, find_class
from reliability_core.intake.meaning.columns.roles import Roles
from reliability_core.intake.meaning.columns.times import find_clocks, find_end, find_gaps, find_start
from reliability_core.intake.meaning.columns.work import (
    find_component,
    find_job_text,
    find_qualifiers,
    find_status,
    find_work_type,
)


def second_look(guess: Roles, has_types: bool, named_types: Collection[str]) -> Roles:
    """`has_types` is false where the user has said what every row is. `named_types` are those that the recipe names."""
    if guess.is_event_log:
        find_component(guess)
        return guess
    if has_types and named_types:
        holders = guess.holding(lambda sample: sample.isin(named_types).mean() > 0.5, 0.5)
        guess.give("event", holders, "assumed", "It holds the work types that were named")
    for step in (find_start, find_clocks, find_end, find_asset, find_gaps):
        step(guess)
    for step in (find_status, find_job_text, find_qualifiers) if guess.is_dated else ():
        step(guess)
    find_downtime(guess)
    if guess.is_dated:
        find_cost(guess)
    find_class(guess)
    if has_types and guess.is_timed:
        find_work_type(guess)
    find_component(guess)
    return guess

"""The one set of costs that serves all pages."""

import streamlit as st

from reliability_core.dashboard import controls, display
from reliability_core.dashboard.session import Session
from reliability_core.policies.costs import Costs
from reliability_core.wording.costs import job_name, origin

_PLACE = ("settings", "costs")


def editor(session: Session, costs: Costs, unit: str | None, key: str, expanded: bool) -> None:
    """With a unit, the use a year is offered too."""
    assumed = sum(map(costs.is_assumed, costs.prices))
    with st.expander("Costs and downtimes" + (f": {assumed} assumed" if assumed else ""), expanded, key=key):
        _basics(session, unit)
        _prices(costs)


def _basics(session: Session, unit: str | None) -> None:
    settings, columns = session.settings.costs, st.columns(4)
    with columns[0]:
        controls.choice(
            "Keep lowest", (*_PLACE, "objective"), settings.objective, {"cost": "Cost", "downtime": "Downtime"}
        )
    with columns[1]:
        controls.bound(st.text_input, "Currency", (*_PLACE, "currency"), settings.currency, max_chars=6)
    with columns[2]:
        controls.number(
            "Production lost per hour down",
            (*_PLACE, "loss_per_hour"),
            settings.loss_per_hour,
            step=100.0,
            help="Added to every job's cost, for each hour of its downtime.",
        )
    if unit:
        with columns[3]:
            controls.number(
                f"Use a year, per asset ({unit})",
                (*_PLACE, "yearly_use"),
                settings.yearly_use,
                0.001,
                placeholder="Automatic",
                step=100.0,
                help="Turns rates into yearly figures. By default it comes from the dates in the file.",
            )


def _prices(costs: Costs) -> None:
    keys = list(costs.prices)
    for first in range(0, len(keys), 2):
        columns = iter(st.columns(4))
        for key in keys[first : first + 2]:
            price = costs.prices[key]
            for name, amount, word, step in (
                ("cost", price.cost, "cost", 100.0),
                ("downtime", price.downtime, "hours", 1.0),
            ):
                with next(columns):
                    shown = amount.value if amount.origin == "typed" else float(f"{amount.value:.4g}")
                    controls.number(
                        f"{job_name(key)}: {word} ({origin(amount)})",
                        (*_PLACE, "prices", key, name),
                        shown,
                        step=step,
                    )
    display.note("Empty a box to go back to the value from the records. No change is recommended on an assumed value.")

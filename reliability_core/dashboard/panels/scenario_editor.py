"""Editing one of the fleet simulation's scenarios."""

from collections.abc import Callable, Sequence
from typing import Any

import pandas as pd
import streamlit as st

from reliability_core.dashboard import controls, display
from reliability_core.dashboard.panels.scenarios import PLACE, keep
from reliability_core.dashboard.session import Session
from reliability_core.fleet import sheets
from reliability_core.fleet.scenario import Inspection, Scenario


def _boxes(name: str, part: Sequence[str], values: Any, boxes: dict[str, tuple[str, float, str]]) -> None:
    """`boxes` gives each field's label, step and placeholder."""
    for column, (field, (label, step, empty)) in zip(st.columns(max(4, len(boxes))), boxes.items(), strict=False):
        with column:
            controls.number(label, (*PLACE, name, *part, field), getattr(values, field), step=step, placeholder=empty)


def _sheet(
    session: Session,
    name: str,
    what: str,
    rows: pd.DataFrame,
    read: Callable[[Scenario, pd.DataFrame], Scenario],
    **options: Any,
) -> None:
    scenario = session.settings.scenarios[name]
    controls.editor(
        f"{what} {name}",
        rows,
        lambda edited: keep(session, name, read(scenario, edited)),
        num_rows="dynamic",
        placeholder="",
        **options,
    )


def edit(session: Session, name: str) -> None:
    """Boxes and tables for every part of the named scenario."""
    scenario = session.settings.scenarios[name]
    inspection = scenario.inspection or Inspection()
    _boxes(
        name,
        (),
        scenario,
        {"horizon": ("Horizon (hours)", 730.0, ""), "replications": ("Runs", 1000.0, ""), "seed": ("Seed", 1.0, "")},
    )
    _boxes(
        name,
        ("fleet",),
        scenario.fleet,
        {
            "needed": ("Assets needed", 1.0, "All"),
            "crews": ("Crews", 1.0, "No limit"),
            "loss_per_hour": ("Production lost per asset-hour down", 100.0, ""),
            "target": ("Availability target (0 to 1)", 0.01, ""),
        },
    )
    controls.bound(
        st.checkbox,
        "The other assets stop while the fleet is down",
        (*PLACE, name, "fleet", "idle_when_fleet_down"),
        scenario.fleet.idle_when_fleet_down,
        help="BlockSim's default. A real fleet usually keeps hauling.",
    )
    st.markdown("**Inspection**")
    boxes = {
        "interval": ("Every (hours)", 50.0, "Never"),
        "duration": ("Takes (hours)", 0.5, ""),
        "cost": ("Cost", 50.0, ""),
        "warning_hours": ("Warning (hours)", 25.0, ""),
        "warning_share": ("Or share of life", 0.05, ""),
        "detection": ("Chance of finding", 0.05, ""),
    }
    _boxes(name, ("inspection",), inspection, boxes)
    controls.bound(
        st.checkbox,
        "Also inspect whenever the asset is down for a repair",
        (*PLACE, name, "inspection", "opportunistic"),
        inspection.opportunistic,
    )
    st.markdown("**Blocks.** θ is the share of age that a repair keeps; ReliaSoft's restoration factor is 1 − θ.")
    _sheet(session, name, "blocks", sheets.block_rows(scenario), sheets.with_block_rows, height=300)
    left, right = st.columns([2, 3])
    with left:
        st.markdown("**Services**, lightest first")
        _sheet(session, name, "services", sheets.service_rows(scenario), sheets.with_service_rows)
    with right:
        st.markdown("**Spares.** A pool serves the subsystem of its name.")
        _sheet(session, name, "spares", sheets.spare_rows(scenario), sheets.with_spare_rows)
    st.markdown(
        "**Gates.** Inputs are gates, assets, or blocks as asset/subsystem, separated by commas. What no gate takes is "
        "OR'd under its asset."
    )
    _sheet(
        session,
        name,
        "gates",
        sheets.gate_rows(scenario),
        sheets.with_gate_rows,
        column_config={"kind": st.column_config.SelectboxColumn(options=["or", "and", "vote"])},
    )
    with st.container(horizontal=True):
        display.download("Download this scenario", scenario.to_toml, f"{name}.toml")
        st.button(
            "Make it the first",
            on_click=controls.guarded(session.put, PLACE, {name: scenario} | session.settings.scenarios),
            help="The others are compared with the first.",
        )
        st.button("Remove it", on_click=controls.guarded(session.put, (*PLACE, name), None))

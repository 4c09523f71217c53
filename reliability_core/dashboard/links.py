"""Charts and tables in which a click on a machine or a component leads to its page."""

import html

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from reliability_core.analysis.register import tracked
from reliability_core.dashboard import controls, display
from reliability_core.dashboard.session import current

MACHINE, COMPONENT = "machine in view", "major component"
COMPONENT_TABS, LIVES = "component tabs", "Lives and change-out age"


def to_machine(asset: str) -> None:
    """Go to this machine's page."""
    st.session_state[MACHINE], current().going_to = asset, "machine"


def to_component(name: str) -> None:
    """Go to this component's lives."""
    session = current()
    session.put(("settings", "component", "source"), "log")
    st.session_state[COMPONENT_TABS], st.session_state[COMPONENT], session.going_to = LIVES, name, "component_life"


def _follow(label: str) -> bool:
    """A label names a machine, alone or before a colon; or a component, alone or before its position."""
    analysis = current().analysis
    machines = [asset for asset in analysis.log.assets if label == asset or label.startswith(f"{asset}: ")]
    components = [name for name in tracked(analysis) if f"{label.casefold()} ".startswith(f"{name.casefold()} ")]
    if machines or components:
        (to_machine if machines else to_component)(max(machines or components, key=len))
    return bool(machines or components)


def chart(figure: go.Figure, key: str) -> None:
    """For a chart whose rows are machines or components."""
    key = f"linked chart {key}"

    def clicked() -> None:
        for point in st.session_state[key]["selection"]["points"][:1]:
            _follow(html.unescape(str(point["y"])))

    display.chart(figure, key, controls.guarded(clicked))


def table(rows: pd.DataFrame, key: str, **options: object) -> None:
    """A click on a component goes to its machine, where the row has one."""
    key, columns = f"linked table {key}", [name for name in ("Machine", "Asset", "Component") if name in rows]

    def clicked() -> None:
        for row, column in st.session_state[key]["selection"]["cells"][:1]:
            if column in columns:
                any(_follow(str(rows[name].iloc[row])) for name in columns)

    selection = {"key": key, "on_select": controls.guarded(clicked), "selection_mode": "single-cell"}
    display.table(rows, **options, **(selection if columns else {}))

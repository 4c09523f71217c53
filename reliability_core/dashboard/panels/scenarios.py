"""Making the fleet simulation's scenarios."""

from functools import partial
from typing import Literal

import streamlit as st

from reliability_core.analysis.fleet_model import CURRENT, basis_of_fleet, fleet_from_records, scenarios_from_records
from reliability_core.analysis.simulation import check_runnable
from reliability_core.dashboard import controls, display
from reliability_core.dashboard.session import Session
from reliability_core.fleet.presets import PRESETS
from reliability_core.fleet.scenario import Scenario
from reliability_core.resources import DATA_FOLDER
from reliability_core.wording.fleet import PRESET_VALUES
from reliability_core.words import listed

CHOSEN, EXAMPLE = "Chosen policy", "Six trucks (Sarıgül, 2022)"
_COPY = "A copy to edit"
PLACE = ("settings", "scenarios")


def keep(session: Session, name: str, scenario: Scenario) -> None:
    check_runnable(scenario)
    session.put((*PLACE, name), scenario)


def _add(session: Session, name: str, scenario: Scenario) -> None:
    """Under a name that is free, so that no earlier scenario is lost; and it becomes the one to look at or edit."""
    taken, copy, free = session.settings.scenarios, 1, name
    while free in taken and (taken[free] != scenario or name == _COPY):
        copy += 1
        free = f"{name} {copy}"
    keep(session, free, scenario)
    session.requests.pop("stopped", None)
    st.session_state["scenario"] = free


def _build(session: Session) -> None:
    analysis = session.analysis
    today, chosen = (fleet_from_records(analysis, policy).scenario for policy in (False, True))
    built = {CURRENT: today} | ({CHOSEN: chosen} if chosen != today else {})
    check_runnable(today)
    replaced = {*built, *scenarios_from_records(analysis)}
    others = {name: scenario for name, scenario in session.settings.scenarios.items() if name not in replaced}
    session.put(
        ("settings",), session.settings.changed(scenarios=built | others, fleet_built_from=basis_of_fleet(analysis))
    )
    session.requests.pop("stopped", None)


def _build_button(session: Session) -> None:
    """The press is only noted, so that the slow work runs where it can show its progress."""
    earlier = scenarios_from_records(session.analysis) if session.has_data else []
    ask = partial(session.requests.update, build="yes")
    if not earlier:
        kind: Literal["primary", "secondary"] = "secondary" if session.settings.scenarios else "primary"
        st.button("Build the fleet from my data", type=kind, disabled=not session.has_data, on_click=ask)
        return
    with st.popover("Build the fleet again"):
        display.note(f"This replaces {listed(earlier)}, with any edits. To keep one, download it first under Edit.")
        st.button("Replace them", type="primary", on_click=ask)


def _load(session: Session, key: str) -> None:
    file = st.session_state[key]
    session.epoch += 1
    _add(session, file.name.removesuffix(".toml"), Scenario.from_toml(file.getvalue()))


def starting_points(session: Session) -> None:
    """Buttons that build, load, vary or clear the scenarios."""
    if session.requests.pop("build", None):
        with display.section():
            _build(session)
    scenarios = session.settings.scenarios
    with st.container(horizontal=True):
        _build_button(session)
        example = (DATA_FOLDER / "six-trucks.toml").read_bytes()
        st.button(
            "Six-truck example",
            on_click=controls.guarded(
                lambda: _add(session, EXAMPLE, Scenario.from_toml(example).changed(replications=2000))
            ),
            help="From Sarıgül (2022), Tables 4.1, 4.2 and 4.5.",
        )
        with st.popover("Load a scenario file"):
            key = f"scenario file {session.epoch}"
            st.file_uploader("A scenario, in TOML", key=key, on_change=controls.guarded(_load, session, key))
        with st.popover("Add a variation", disabled=not scenarios):
            for name, vary in {**PRESETS, _COPY: lambda scenario: scenario}.items():
                st.button(
                    name,
                    width="stretch",
                    on_click=controls.guarded(
                        lambda name, vary: _add(session, name, vary(next(iter(session.settings.scenarios.values())))),
                        name,
                        vary,
                    ),
                )
            display.note(
                "Each varies the first scenario, after the seven cases of Sarıgül (2022).",
                f"The starting points assume: {PRESET_VALUES}",
            )
        with st.popover("Clear", disabled=not scenarios):
            st.button("Remove all the scenarios", type="primary", on_click=controls.guarded(session.put, PLACE, {}))

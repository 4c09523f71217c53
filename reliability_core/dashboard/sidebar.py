"""The one selection that serves all pages."""

import datetime as dt
from functools import partial

import streamlit as st

from reliability_core.analysis.loading import opened_demo
from reliability_core.analysis.sites import fleet_totals, subsystems_of
from reliability_core.dashboard import controls
from reliability_core.dashboard.display import plain
from reliability_core.dashboard.session import Session
from reliability_core.events import EventLog
from reliability_core.study.settings import Selection
from reliability_core.words import WHOLE_MACHINE, counted

_PLACE = ("settings", "selection")


def draw(session: Session) -> None:
    if not session.has_data:
        return
    log, selection = session.intake.log, session.settings.selection
    with st.sidebar:
        _fleet(session, log, selection)
        if subsystems := session.cache.get(subsystems_of, log, selection.fleet):
            names = {"": WHOLE_MACHINE} | {name: name for name in (*subsystems, selection.subsystem) if name}
            controls.choice(
                "Subsystem", (*_PLACE, "subsystem"), selection.subsystem or "", names, convert=lambda name: name or None
            )
        narrowed = selection.changed(subsystem=None, fleet=None) != Selection()
        with st.expander("Assets and period: narrowed" if narrowed else "Assets and period: all", key="narrowing"):
            _narrowing(log, selection)
        st.caption(f"**{plain(session.study.name)}**  \n{session.where}")


def _fleet(session: Session, log: EventLog, selection: Selection) -> None:
    machines = session.cache.get(fleet_totals, log)["machines"]
    if len(machines) < 2:
        return

    def chosen(name: str) -> Selection:
        shared = selection.subsystem in subsystems_of(log, name or None)
        return selection.changed(fleet=name or None, assets=(), subsystem=selection.subsystem if shared else None)

    names = {name: f"{name} ({counted(count, 'machine')})" for name, count in machines.items()}
    controls.choice("Fleet", _PLACE, selection.fleet or "", names | {"": "All fleets"}, convert=chosen, key="fleet")


def _narrowing(log: EventLog, selection: Selection) -> None:
    assets = [asset for asset in log.assets if selection.fleet in (None, log.fleets.get(asset))]
    controls.bound(
        st.multiselect,
        "Assets",
        (*_PLACE, "assets"),
        [a for a in selection.assets if a in assets],
        options=assets,
        placeholder="All assets",
    )
    if log.dated:
        first: dt.date = log.windows["first"].min().date()
        last: dt.date = log.windows["last"].max().date()
        for label, name, whole in (("From", "first", first), ("To", "last", last)):
            shown = min(max(getattr(selection, name) or whole, first), last)
            controls.bound(
                st.date_input,
                label,
                (*_PLACE, name),
                shown,
                partial(_unless, whole),
                min_value=first,
                max_value=last,
            )


def _unless(default: dt.date, day: dt.date) -> dt.date | None:
    return None if day == default else day


def load_demo(session: Session) -> None:
    demo = opened_demo(session.cache)
    session.propose(demo, is_new=True)
    session.accept_draft(demo)


def demo_button(session: Session) -> None:
    st.button(
        "Try the demo mine",
        on_click=controls.guarded(load_demo, session),
        icon=":material/science:",
        help="A synthetic mine, with haul trucks and excavators.",
    )


def ask_for_data(session: Session) -> None:
    st.info("There are no data yet. Upload an export from your CMMS, or try the demo.", icon=":material/info:")
    with st.container(horizontal=True, vertical_alignment="center"):
        demo_button(session)
        st.page_link("pages/upload.py", label="Upload an export", icon=":material/upload_file:")

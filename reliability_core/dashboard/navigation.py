"""The pages, and what happens around every one of them."""

import threading
import time
from pathlib import Path
from typing import Any, Literal, NoReturn

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from reliability_core.analysis.sites import has_unlike_fleets
from reliability_core.dashboard import quality, sidebar, tour
from reliability_core.dashboard.controls import guarded
from reliability_core.dashboard.display import message, plain
from reliability_core.dashboard.drafts import review
from reliability_core.dashboard.hosting import warm_up
from reliability_core.dashboard.panels import standing
from reliability_core.dashboard.session import Session, current
from reliability_core.errors import InputError
from reliability_core.progress import Progress, silent
from reliability_core.resources import APP_FOLDER
from reliability_core.wording.reading import fleet_in_view
from reliability_core.words import counted

PAGES = {
    "overview": ("", "Overview", "home"),
    "upload": ("Data", "Upload and clean", "upload_file"),
    "bad_actors": ("Data", "Bad actors", "bar_chart"),
    "machine": ("Data", "Machine", "front_loader"),
    "trends": ("Analyse", "Trends", "trending_up"),
    "repair_and_pm": ("Analyse", "Repair and PM effect", "build"),
    "reliability": ("Analyse", "Reliability between PMs", "timeline"),
    "policies": ("Decide", "Compare policies", "balance"),
    "component_life": ("Decide", "Component life", "settings"),
    "fleet_simulation": ("Decide", "Fleet simulation", "local_shipping"),
    "plan": ("Decide", "Plan and report", "event_note"),
}
"""By address, which is also the name of the page's file, and is a public interface: its group, title and icon."""

_STYLE = Path(__file__).with_name("style.css")
_this_run = threading.local()


def file_of(address: str) -> str:
    return f"pages/{address}.py"


def _navigation(position: Literal["sidebar", "hidden"]) -> Any:
    # With no icon of our own set first, the browser would fetch the page's icon from Google for its tab.
    st.set_page_config(
        page_icon=APP_FOLDER / "data" / "icon.svg", layout="wide", initial_sidebar_state=250, menu_items={}
    )
    groups: dict[str, list] = {}
    for address, (group, title, icon) in PAGES.items():
        page = st.Page(
            APP_FOLDER / file_of(address), title=title, icon=f":material/{icon}:", default=address == "overview"
        )
        groups.setdefault(group, []).append(page)
    return st.navigation(groups, position=position, expanded=True)


def route() -> None:
    session, page = current(), _navigation("sidebar")
    session.interrupted.set()
    st.html(_STYLE)
    st.logo(str(APP_FOLDER / "data" / "logo.svg"), size="large", icon_image=str(APP_FOLDER / "data" / "icon.svg"))
    bar = st.empty()
    session.cache.report_to(_shown_on(bar))
    _follow_address(session)
    if session.going_to:
        address, session.going_to = session.going_to, ""
        st.switch_page(file_of(address))
    sidebar.draw(session)
    session.started = _this_run.routed = True
    try:
        page.run()
    except _PageEnded:
        pass
    except InputError as error:
        st.info(message(error), icon=":material/info:")
    finally:
        _this_run.routed = False
        session.cache.report_to(silent)
    bar.empty()
    _follow_address(session)
    warm_up()


def _shown_on(bar: DeltaGenerator) -> Progress:
    """A few updates a second at most: each costs the browser a redraw."""
    last = 0.0

    def report(share: float, doing: str) -> None:
        nonlocal last
        if time.monotonic() - last > 0.5:
            bar.progress(min(max(share, 0.0), 1.0), plain(doing))
            last = time.monotonic()

    return report


def _follow_address(session: Session) -> None:
    """The address names the open study, which is how a reload or a restart finds it again."""
    wanted = st.query_params.get("study")
    if wanted and not session.started and session.store:
        guarded(session.reopen, wanted)()
    if session.saved and wanted != session.saved.key:
        st.query_params["study"] = session.saved.key
    elif wanted and not session.saved:
        del st.query_params["study"]


def open_page(address: str, question: str = "", needs_data: bool = True) -> Session:
    """Every page starts here."""
    session = current()
    if not getattr(_this_run, "routed", False):
        # With a folder named pages/, a deep link as the first request after a start bypasses app.py. Declaring the
        # navigation turns that off, and the rerun then goes through `route`.
        _navigation("hidden")
        st.rerun()
    if session.has_data or address != "overview":
        _heading(session, PAGES[address][1], question)
    with st.container():
        standing.draw(session)
        tour.guide(session, address)
        if session.notice:
            st.error(message(session.notice), icon=":material/error:")
            session.notice = ""
        if session.draft and address != "upload":
            st.warning(
                "Your last file or change is not in use yet. It waits for you to confirm, mend or discard it.",
                icon=":material/pending:",
            )
            link("upload", "Finish it under Upload and clean")
        elif session.has_data and not session.draft:
            _reading_doubts(session, address)
    if needs_data and not session.has_data:
        if not session.draft:
            sidebar.ask_for_data(session)
        end_page()
    return session


def _heading(session: Session, title: str, question: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center", key="heading"):
        st.title(title, anchor=False, width="content")
        st.caption(plain(question), width="stretch")
        if session.study.synthetic:
            st.badge("Synthetic demo data", color="orange")
        if session.has_data and not session.draft:
            quality.badge(session)


def _reading_doubts(session: Session, address: str) -> None:
    intake, selection = session.intake, session.settings.selection
    if offered := [meaning for meaning in intake.meanings if meaning.inherited]:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            more = f" {counted(len(offered) - 1, 'other point')} would now be checked too."
            st.warning(plain(offered[0].statement + more * (len(offered) > 1)), icon=":material/help:")
            st.button("Check the reading", on_click=review, args=(session,))
    if (
        address not in ("upload", "machine", "plan")
        and not (selection.fleet or selection.assets)
        and session.cache.get(has_unlike_fleets, intake.log)
    ):
        st.warning(plain(f"{fleet_in_view(intake.log, None)} Choose one in the sidebar."), icon=":material/warning:")


class _PageEnded(Exception):
    pass


def end_page() -> NoReturn:
    """Unlike `st.stop`, this lets `route` tidy up after the page."""
    raise _PageEnded


def link(address: str, label: str | None = None) -> None:
    """To another page."""
    st.page_link(file_of(address), label=label or PAGES[address][1], icon=":material/arrow_forward:")

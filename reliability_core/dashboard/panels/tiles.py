"""The row of figures with their monthly trends, and the site's targets for them."""

from functools import partial

import streamlit as st

from reliability_core.charts.overview import sparkline
from reliability_core.dashboard import controls, display
from reliability_core.dashboard.session import Session
from reliability_core.wording.overview import MEANINGS, Headline

_COLOURS = {True: "green", False: "red", None: "gray"}


def row(shown: list[Headline]) -> None:
    """A tile for each."""
    with st.container(key="tiles"):
        for headline in shown:
            one = headline.indicator
            with st.container(border=True, gap=None, height="stretch", key=f"tile-{one.name}"):
                st.metric(display.plain(headline.label), display.plain(headline.value), help=MEANINGS[one.name])
                if image := sparkline(one.monthly, one.months, one.target):
                    st.html(f'<img class="trend" alt="Its trend, month by month" src="{image}">')
                lines = [(headline.note, headline.better), (headline.target, headline.on_target)]
                st.markdown(
                    "  \n".join(f":{_COLOURS[good]}[:small[{display.plain(text)}]]" for text, good in lines if text)
                )


def _scaled(scale: float, value: float | None) -> float | None:
    return value / scale if value else None


def targets(session: Session, shown: list[Headline]) -> None:
    """A box for each figure, for the fleet in view."""
    place = ("settings", "targets", session.settings.selection.fleet or "")
    with st.popover("Targets", icon=":material/flag:", type="tertiary"):
        for headline in shown:
            one = headline.indicator
            scale = 100 if one.name.endswith(("availability", "share")) else 1
            controls.number(
                headline.label + " (%)" * (scale == 100),
                (*place, one.name),
                one.target and one.target * scale,
                high=100.0 if scale == 100 else None,
                convert=partial(_scaled, scale),
                placeholder="No target",
            )

"""Drawing text, tables and charts. Anything that may hold a user's text goes through `plain` on its way to Markdown."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from reliability_core.errors import InputError, without_flags
from reliability_core.report.cells import as_text, decimals

MOST_ROWS = 5000
_JOINER = "\u2060"


def plain(text: object) -> str:
    """Markdown that shows exactly this text.

    Links and icons are found even through escapes, so a joiner breaks them.
    """
    broken = re.sub(
        r"(:(?=[^\s0-9])|@|\bwww(?=\.)|-(?=[->])|<(?=[-=]))",
        rf"\1{_JOINER}",
        " ".join(str(text).split()),
        flags=re.IGNORECASE,
    )
    # A screen reader is given a label with its escapes, so punctuation that means nothing to Markdown is left bare.
    return re.sub(r"(?![,(]|: |(?<![0-9])\))[!-/:-@\[-`{-~]", r"\\\g<0>", broken)


def message(error: InputError | str) -> str:
    """An error as a page shows it: without the command-line flags."""
    return plain(without_flags(error))


def answer(headline: str, *more: str) -> None:
    """The page's answer, in a box. The headline stands out."""
    with st.container(border=True, gap="xxsmall"):
        st.markdown(f"#### {plain(headline)}", anchors=False)
        if any(more):
            st.markdown(plain(" ".join(more)))


def bullets(texts: Iterable[str]) -> str:
    """A Markdown list of plain texts."""
    return "\n".join(f"- {plain(text)}" for text in texts)


def cautions(texts: Sequence[str]) -> None:
    """One warning box for them all; nothing if there are none."""
    if texts:
        st.warning(plain(texts[0]) if len(texts) == 1 else bullets(texts), icon=":material/warning:")


def note(*texts: str) -> None:
    """Small print; nothing if all are empty."""
    if any(texts):
        st.caption(plain(" ".join(texts)))


@contextmanager
def section() -> Iterator[None]:
    """A part of a page that the data may not support. The reason takes its place, and the page goes on."""
    try:
        yield
    except InputError as error:
        st.info(message(error), icon=":material/info:")


def tabs(key: str, panels: Mapping[str, Callable[[], object]]) -> None:
    """Only the open tab does any work."""
    for tab, draw in zip(st.tabs(list(panels), key=key, on_change="rerun"), panels.values(), strict=True):
        if tab.open:
            with tab, section():
                draw()


def details(label: str, draw: Callable[[], None], key: str | None = None, expanded: bool = False) -> None:
    """An expander that does its work only when it is open."""
    expander = st.expander(label, expanded, key=key or label, on_change="rerun")
    if expander.open:
        with expander, section():
            draw()


def chart(
    figure: go.Figure, key: str | None = None, on_click: Callable[[], None] | None = None
) -> list[dict[str, Any]]:
    """With a key, clicks are listened for, and the clicked points come back."""
    config = {"displaylogo": False, "modeBarButtons": [["toImage", "zoom2d", "resetScale2d"]]}
    if key is None:
        st.plotly_chart(figure, config=config, height=figure.layout.height)
        return []
    event = st.plotly_chart(
        figure,
        config=config,
        height=figure.layout.height,
        key=key,
        on_select=on_click or "rerun",
        selection_mode="points",
    )
    return list(event["selection"]["points"])


def beside(*figures: go.Figure) -> None:
    """Charts in equal columns."""
    for column, figure in zip(st.columns(len(figures), gap="medium"), figures, strict=True):
        with column:
            chart(figure)


def column_formats(rows: pd.DataFrame) -> dict[str, Any]:
    formats: dict[str, Any] = {}
    for name in rows:
        if rows[name].dtype.kind in "fi":
            formats[name] = st.column_config.NumberColumn(
                format=f"%,.{3 if 'p-value' in name else decimals(rows[name].dropna().astype(float))}f"
            )
        elif rows[name].dtype.kind == "M":
            dates = rows[name].dropna()
            formats[name] = st.column_config.DatetimeColumn(
                format="MMM YYYY"
                if name == "Month"
                else "D MMM YYYY" + (" HH:mm" if (dates != dates.dt.normalize()).any() else "")
            )
    return formats


def table(rows: pd.DataFrame, **options: Any) -> None:
    """A table to sort and scroll. Its cells are never read as Markdown."""
    shown = rows.head(MOST_ROWS)
    st.dataframe(shown, hide_index=True, column_config=column_formats(shown), placeholder="", **options)
    if len(rows) > MOST_ROWS:
        note(f"The first {MOST_ROWS:,} of {len(rows):,} rows.")


def text_table(rows: pd.DataFrame, mixed: bool = False) -> None:
    """A short table whose sentences wrap."""
    st.table(as_text(rows, mixed).map(plain).rename(columns=plain), border="horizontal", hide_index=True)


def metrics(entries: Sequence[tuple[str, str, str]], notes: Mapping[str, str] | None = None) -> None:
    """A row of figures: label, value and help. A note stands under the figure with its label."""
    for column, (label, value, text) in zip(st.columns(len(entries)), entries, strict=True):
        with column.container(border=True, height="stretch", gap=None):
            st.metric(plain(label), plain(value), help=plain(text) or None)
            note((notes or {}).get(label, ""))


def download(label: str, content: Callable[[], bytes | str], name: str, primary: bool = False) -> None:
    """The file is made when the button is pressed, not on every visit to the page."""
    name = re.sub(r"[^\w .()-]", "_", name)
    st.download_button(
        label, content, name, on_click="ignore", icon=":material/download:", type="primary" if primary else "secondary"
    )

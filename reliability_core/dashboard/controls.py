"""Widgets that stand for one place in the study. Each always shows the study's value, and writes to it when changed."""

import secrets
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import pandas as pd
import streamlit as st

from reliability_core.analysis.cache import fingerprint
from reliability_core.dashboard.display import plain
from reliability_core.dashboard.session import Place, current
from reliability_core.errors import InputError

Option = TypeVar("Option")


def guarded(action: Callable[..., object], *arguments: Any) -> Callable[[], None]:
    """A callback whose refusal shows at the top of the page."""

    def callback() -> None:
        try:
            action(*arguments)
        except InputError as error:
            current().notice = str(error)

    return callback


def bound(
    widget: Callable[..., Any],
    label: str,
    place: Place,
    value: Any,
    convert: Callable[[Any], Any] | None = None,
    key: str = "",
    **options: Any,
) -> None:
    """`convert` turns the widget's value into the study's. `key` tells apart two widgets for one place."""
    key = "/".join([*place, key]).rstrip("/")
    st.session_state[key] = value

    def write() -> None:
        given = st.session_state[key]
        current().put(place, convert(given) if convert else given)

    widget(plain(label), key=key, on_change=guarded(write), **options)


def number(
    label: str, place: Place, value: float | None, low: float | None = 0.0, high: float | None = None, **options: Any
) -> None:
    """An emptied box goes back to the default."""
    shown = None if value is None else float(f"{value:.7g}")
    options.setdefault("step", 1.0)
    bound(_clearable_input, label, place, shown, min_value=low, max_value=high, format="%.10g", **options)


def _clearable_input(label: str, **options: Any) -> None:
    st.number_input(label, value=None, **options)


def choice(label: str, place: Place, value: Any, names: Mapping[Any, str], **options: Any) -> None:
    """A drop-down for one place in the study. `names` gives each value's label."""
    bound(
        st.selectbox,
        label,
        place,
        value if value in names else next(iter(names)),
        options=list(names),
        format_func=names.__getitem__,
        **options,
    )


def view(label: str, names: Mapping[Option, str] | Sequence[Option], key: str, **options: Any) -> Option:
    """A choice of what to look at. It is remembered across pages, and is no part of the study."""
    titles = names if isinstance(names, Mapping) else {name: str(name) for name in names}
    if st.session_state.get(key) not in titles:
        st.session_state[key] = next(iter(titles))
    if options.pop("buttons", False):
        st.segmented_control(
            label,
            list(titles),
            required=True,
            format_func=lambda name: plain(titles[name]),
            key=key,
            persist_state="session",
            **options,
        )
    else:
        st.selectbox(label, list(titles), format_func=titles.__getitem__, key=key, persist_state="session", **options)
    chosen: Option = st.session_state[key]
    return chosen


@dataclass
class _Editing:
    """A table's widget keeps the rows that it started from, or each accepted cell would cost the user the cursor.

    `stands_for` is the study's rows when the edits `written` were taken; `None` until the next run has seen them.
    """

    key: str
    rows: pd.DataFrame
    stands_for: str | None
    written: str = ""


def editor(name: str, rows: pd.DataFrame, write: Callable[[pd.DataFrame], None], **options: Any) -> None:
    """A table to edit. `write` takes the edited table; if it refuses, the reason shows under it."""
    content, held = fingerprint(rows.to_csv()), st.session_state.get(f"editing {name}")
    if held is None or held.key not in st.session_state or held.stands_for not in (None, content):
        held = st.session_state[f"editing {name}"] = _Editing(f"{name} {secrets.token_hex(4)}", rows, content)
    held.stands_for = content
    edited = st.data_editor(held.rows, key=held.key, hide_index=True, **options)
    edits = st.session_state.get(held.key, {})
    if (any(edits.values()) or held.written) and repr(edits) != held.written:
        try:
            write(edited)
        except InputError as error:
            st.error(plain(error))
            return
        held.written, held.stands_for = repr(edits), None
        st.rerun()

"""One major component of an export: its lives, the orders behind them, and the user's corrections."""

from collections.abc import Callable
from dataclasses import astuple, replace
from typing import Any

import pandas as pd
import streamlit as st

from reliability_core.analysis import components
from reliability_core.analysis.findings import advised_age
from reliability_core.analysis.register import Tracked, register, tracked, whole_lives
from reliability_core.components.change_outs import ChangeOut
from reliability_core.components.edits import Addition, Correction, KnownAge
from reliability_core.components.orders import Order
from reliability_core.dashboard import controls, display, links
from reliability_core.dashboard.panels import component_life, decisions
from reliability_core.dashboard.session import Session
from reliability_core.errors import InputError
from reliability_core.intake.reading.tables import Source
from reliability_core.report import budget_tables as tables
from reliability_core.study.known_ages import HEADINGS, read_known_ages
from reliability_core.study.settings import ComponentSetting
from reliability_core.wording.budget import OUTCOMES, component_cautions, job_label, unmatched_edits
from reliability_core.wording.components import component_title
from reliability_core.words import counted, listed

_WHEN = {"Date": st.column_config.DateColumn(format="D MMM YYYY"), "Or machine age": st.column_config.NumberColumn()}
_EDITS = ("settings", "positions", "edits")


def _chosen(session: Session) -> Tracked:
    found = tracked(session.analysis)
    return found[
        controls.view("Component", {name: component_title(name) for name in found}, links.COMPONENT, width=240)
    ]


def lives(session: Session, setting: ComponentSetting) -> None:
    """The fits and the advice."""
    analysis = session.analysis
    with st.container(horizontal=True, vertical_alignment="bottom"):
        one, columns = _chosen(session), session.cache.get(components.usage_columns, analysis.log)
        names = {column: column for column in columns} | {"": "None"}
        second = controls.view("Second usage scale", names, "second scale", width=240) if columns else ""
        decisions.offer(session, None if second else advised_age(analysis, st.session_state[links.COMPONENT]))
    if data := whole_lives(analysis, one, second or None):
        component_life.show(session, data, one.costs, setting, component_cautions(one))
    else:
        display.answer("No life has a known start yet.", *component_cautions(one))


def _edit(session: Session, **changes: Any) -> None:
    session.put(_EDITS, replace(session.settings.positions.edits, **changes))


def orders(session: Session) -> None:
    """Every life with its orders, and the ways to put the register right."""
    analysis, edits, currency = session.analysis, session.settings.positions.edits, session.settings.costs.currency
    display.cautions(unmatched_edits(register(analysis)))
    if not analysis.log.entry_age_known:
        controls.bound(
            st.multiselect,
            "Machines that were new when their records begin",
            _EDITS,
            [asset for asset in edits.new_machines if asset in session.intake.log.assets],
            lambda assets: replace(edits, new_machines=tuple(assets)),
            options=session.intake.log.assets,
            help="Their first units then have known ages, and those lives go into the fits.",
        )
    jobs: list[ChangeOut | Order] = []
    if tracked(analysis):
        component = _chosen(session).component
        links.table(tables.lives(component, analysis.log.unit, currency), "lives")
        if component.left_out:
            st.markdown("**Not counted as change-outs**")
            display.text_table(tables.left_out(component, currency).head(40))
        jobs = [*(one for one in component.change_outs if one.keys), *(one.order for one in component.left_out)]
    display.details("Correct a change-out", lambda: _correct(session, [*jobs, *register(analysis).dear_orders[:50]]))
    display.details("Add a missing change-out", lambda: _additions(session))
    display.details("Known ages of units", lambda: _known_ages(session))


def _correct(session: Session, jobs: list[ChangeOut | Order]) -> None:
    edits, currency = session.settings.positions.edits, session.settings.costs.currency
    if edits.corrections:
        label = f"Undo the last of {counted(len(edits.corrections), 'correction')}"
        st.button(label, on_click=controls.guarded(lambda: _edit(session, corrections=edits.corrections[:-1])))
    if not jobs:
        raise InputError("No order here looks like a change-out. Add any that is missing below.")
    labels = {i: job_label(job, currency) for i, job in enumerate(jobs)}
    job = jobs[controls.view("This component's orders, then other dear ones", labels, "order to correct")]
    counted_now, keys = (True, job.keys) if isinstance(job, ChangeOut) else (False, tuple(filter(None, [job.key])))
    position = job.position if isinstance(job, Order) else job.positions[0] * (len(job.positions) == 1)
    outcomes = {name: OUTCOMES[name] for name in ("failure", "planned")} | {"": "Not a change-out"}
    with st.form(f"correct {keys}", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        index = list(outcomes).index(job.outcome if counted_now else "")
        outcome: Any = st.selectbox("It was", outcomes, index, outcomes.__getitem__)
        name, position = st.text_input("Of the component", job.component), st.text_input("In the position", position)
        if st.form_submit_button("Save"):
            if outcome and not name.strip():
                raise InputError("Name the component that was changed.")
            correction = Correction(keys, not outcome, name.strip() or None, position, outcome or None)
            _edit(session, corrections=(*edits.corrections, correction))
            st.rerun()


def _entries(session: Session, field: str, headings: dict[str, Any], make: Callable[..., Addition | KnownAge]) -> None:
    """A table whose columns are the fields of an entry, in order. A row counts once it has all that it needs."""
    entries = getattr(session.settings.positions.edits, field)
    machine = st.column_config.SelectboxColumn(options=session.intake.log.assets)
    config = {"Machine": machine, "Component": st.column_config.TextColumn(), "Position": st.column_config.TextColumn()}
    rows = pd.DataFrame([astuple(entry) for entry in entries], columns=[*config, *headings], dtype=object)
    rows = rows.astype({name: float for name in headings if name in ("Age", "Or machine age", "Cost")})

    def write(edited: pd.DataFrame) -> None:
        ready = edited.dropna(subset=["Machine", "Component", *({"Age"} & set(headings))])
        ready = ready.dropna(subset=["Date", "Or machine age"], how="all").fillna({"Position": ""})
        ready = ready.assign(Date=pd.to_datetime(ready["Date"]).dt.date).astype(object)
        _edit(session, **{field: tuple(make(*row) for row in ready.where(ready.notna(), None).to_numpy())})

    rows["Date"] = pd.to_datetime(rows["Date"])
    controls.editor(field, rows, write, num_rows="dynamic", column_config=config | headings, placeholder="")


def _additions(session: Session) -> None:
    outcome = st.column_config.SelectboxColumn(options=["failure", "planned"], default="failure", required=True)
    _entries(session, "additions", _WHEN | {"Ended": outcome, "Cost": st.column_config.NumberColumn()}, Addition)


def _load_ages(session: Session, key: str) -> None:
    file, held = st.session_state[key], session.settings.positions.edits.known_ages
    session.epoch += 1
    loaded = read_known_ages(Source(file.name, file.getvalue()), session.intake.log.assets)
    _edit(session, known_ages=tuple(dict.fromkeys((*held, *loaded))))


def _known_ages(session: Session) -> None:
    age = st.column_config.NumberColumn(f"Unit's age ({session.analysis.log.unit})")
    _entries(session, "known_ages", {"Age": age} | _WHEN, KnownAge)
    key = f"known ages {session.epoch}"
    label = f"Or load a file with the columns {listed(HEADINGS)}"
    st.file_uploader(label, key=key, on_change=controls.guarded(_load_ages, session, key))

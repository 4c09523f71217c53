"""Where the Component life page's lives and usage rates come from."""

import pandas as pd
import streamlit as st

from reliability_core.analysis import components
from reliability_core.analysis.components import ComponentLives
from reliability_core.dashboard import controls, display
from reliability_core.dashboard.session import Session
from reliability_core.study.settings import ComponentSetting
from reliability_core.wording.components import per

_PLACE = ("settings", "component")


def choose(session: Session) -> str:
    """The source of the lives: "log", "example" or "table"."""
    setting = session.settings.component
    names = {"log": "From the records"} if session.has_data else {}
    names |= {"example": "Example", "table": "My own table"}
    source = setting.source if setting.source in names else next(iter(names))
    controls.bound(
        st.segmented_control,
        "Lives",
        (*_PLACE, "source"),
        source,
        options=list(names),
        format_func=names.get,
        required=True,
        label_visibility="collapsed",
    )
    return source or "example"


def from_log(session: Session) -> tuple[ComponentLives, str | None]:
    """The lives of the chosen component, and its subsystem."""
    analysis, subsystem = session.analysis, session.subsystem
    log = analysis.log
    with st.container(horizontal=True):
        if subsystem is None and len(log.subsystems) > 1:
            subsystem = controls.view(
                "Component", session.cache.get(components.likeliest_components, log), "component", width=240
            )
        columns = session.cache.get(components.usage_columns, log)
        second = (
            controls.view("Second usage scale", {c: c for c in columns} | {"": "None"}, "second scale", width=240)
            if columns
            else ""
        )
    return components.logged_lives(analysis, subsystem, second or None), subsystem


def usage(session: Session, setting: ComponentSetting, data: ComponentLives) -> None:
    """Boxes for the usage rates, and for how the two scales are joined."""
    columns = st.columns(3)
    with columns[0]:
        controls.choice(
            "Usage rates",
            (*_PLACE, "usage"),
            setting.usage,
            {"data": "As in the lives", "sites": "From a table of sites", "density": "From a density"},
        )
    with columns[1]:
        controls.choice(
            "Keep lowest the cost per",
            (*_PLACE, "per_cycle"),
            setting.per_cycle,
            {False: per(data.unit), True: per(data.second_unit)},
        )
    with columns[2]:
        names = {
            "": "Automatic",
            "r_squared": "Straightest Weibull plot",
            "likelihood": "Maximum likelihood",
            "variation": "Least variation",
        }
        controls.choice(
            "Find the equivalent age by",
            (*_PLACE, "method"),
            setting.method or "",
            names,
            convert=lambda name: name or None,
        )
    if setting.usage == "sites":
        rows = pd.DataFrame(
            setting.sites, columns=[f"Usage rate ({data.second_unit} over {data.unit})", "Machines"], dtype=float
        )
        controls.editor(
            "sites",
            rows,
            lambda edited: session.put((*_PLACE, "sites"), edited.dropna().to_numpy().tolist()),
            num_rows="dynamic",
        )
    if setting.usage == "density":
        for i, (column, label) in enumerate(
            zip(st.columns(4), ("Weibull shape", "Weibull scale", "Lowest rate", "Highest rate"), strict=True)
        ):
            with column:
                controls.number(
                    label,
                    (*_PLACE, "density"),
                    setting.density[i],
                    key=label,
                    step=0.1,
                    convert=lambda v, i=i: None if v is None else (*setting.density[:i], v, *setting.density[i + 1 :]),
                )
    display.note("A usage rate is the second scale over the first: how hard a site works its machines.")

"""How long do components last, when should each be changed out, and what will that cost?"""

import streamlit as st

from reliability_core.analysis import components
from reliability_core.analysis.budget import budget as coming_change_outs
from reliability_core.analysis.life_tables import priced_lives
from reliability_core.analysis.register import tracked
from reliability_core.dashboard import controls, display, links
from reliability_core.dashboard.navigation import open_page
from reliability_core.dashboard.panels import budget, component_life, life_table, lives, register
from reliability_core.report.lives import summary
from reliability_core.study.life_tables import example_table
from reliability_core.wording.budget import FROM_GAPS, budget_answer
from reliability_core.wording.components import EXAMPLE_CREDIT
from reliability_core.wording.doubts import cautions

session = open_page(
    "component_life",
    "How long do components last, when should each be changed out, and what will that cost?",
    needs_data=False,
)
settings, bar = session.settings, st.container(horizontal=True, vertical_alignment="bottom")
with bar:
    source = lives.choose(session)
setting = settings.component.changed(usage=settings.component.usage or ("sites" if source == "example" else "data"))

if source == "log" and tracked(session.analysis):
    with display.section():
        display.answer(*budget_answer(coming_change_outs(session.analysis)))
    panels = {
        "Budget": lambda: budget.by_period(session),
        "Timeline": lambda: budget.timeline(session),
        links.LIVES: lambda: register.lives(session, setting),
        "Register": lambda: register.orders(session),
        "Spares and targets": lambda: budget.targets_and_spares(session),
    }
    display.tabs(links.COMPONENT_TABS, panels)
elif source == "log":
    display.note(FROM_GAPS)
    with bar:
        data, subsystem = lives.from_log(session)
    priced = components.component_costs(session.analysis.log, subsystem, settings.costs)
    doubts = cautions(components.renewal_doubts(session.analysis, subsystem))
    with display.section():
        component_life.show(session, data, priced, setting, doubts)
    register.orders(session)
elif source == "example":
    display.note(EXAMPLE_CREDIT)
    data = components.table_lives(example_table())[components.UNNAMED]
    component_life.show(session, data, components.component_costs(None, components.EXAMPLE, settings.costs), setting)
elif life_table.ready(session, bar):
    named = components.table_lives(setting.table)
    name = next(iter(named))
    if len(named) > 1:
        with bar:
            name = controls.view("Component", {name: name.capitalize() for name in named}, "own component", width=240)
    with display.section():
        priced = components.component_costs(None, components.price_name(name), settings.costs)
        component_life.show(session, named[name], priced, setting, notes=setting.table.notes)
        if len(named) > 1:
            st.subheader("All components", anchor=False)
            display.text_table(summary(priced_lives(session.cache, named, settings.changed(component=setting))))
    life_table.review(session)
else:
    life_table.waiting(session)

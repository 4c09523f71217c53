"""When should a component be changed out, by hours and load cycles?"""

import streamlit as st

from reliability_core.analysis import components
from reliability_core.charts import lives as charts
from reliability_core.dashboard import display
from reliability_core.dashboard.navigation import open_page
from reliability_core.dashboard.panels import costs, lives
from reliability_core.study.life_tables import example_table
from reliability_core.wording.components import EXAMPLE_CREDIT, age_verdict, two_scale_verdict
from reliability_core.wording.doubts import cautions
from reliability_core.words import number

session = open_page(
    "component_life", "When should a component be changed out, by hours and load cycles?", needs_data=False
)
source = lives.choose(session)
name: str | None = components.EXAMPLE if source == "example" else components.OWN_TABLE
doubts = []
if source == "log":
    data, name = lives.from_log(session)
    doubts = cautions(components.renewal_doubts(session.analysis, name))
elif source == "table":
    data = lives.own_table(session)
else:
    data = components.ComponentLives.of(example_table())
    display.note(EXAMPLE_CREDIT)
top = st.container()
priced = components.component_costs(session.analysis.log if source == "log" else None, name, session.settings.costs)
failure, planned = (priced.weight(key) for key in priced.prices)
if assumed := any(map(priced.is_assumed, priced.prices)):
    doubts.insert(0, "This rests on assumed costs or downtimes. Enter the real ones before acting on it.")
costs.editor(session, priced, None, "component costs", expanded=assumed)
setting = session.settings.component
setting = setting.changed(usage=setting.usage or ("sites" if source == "example" else "data"))


def one_scale() -> None:
    result, verdict = components.replacement_age(session.cache, data, (planned, failure))
    with top:
        display.answer(*age_verdict(data, result, verdict))
        display.cautions(doubts)
    low, high = result.b10_interval
    display.metrics(
        [
            (
                f"B10 life ({data.unit})",
                number(result.life.life(0.1)),
                f"One in ten has failed by then. 95% interval: {number(low)} to {number(high)}.",
            ),
            (
                f"Mean life ({data.unit})",
                number(result.life.mean),
                "Of the fitted Weibull distribution, by maximum likelihood.",
            ),
            (
                "Shape β (above 1: wears out)",
                number(result.life.beta),
                "95% interval: {} to {}.".format(*map(number, result.beta_interval)),
            ),
            (
                "Lives, and failures",
                f"{len(data.lives.times):,}, {data.lives.observed.sum():,}",
                "The rest were still running, or were changed out early.",
            ),
        ]
    )
    axis = f"{session.settings.costs.objective.capitalize()} per {data.unit.removesuffix('s')} run"
    display.beside(charts.replacement_curve(result, data.unit, axis), charts.weibull_paper(data))
    if isinstance(result.best, float):
        display.note("The best age has a 95% interval of {} to {}.".format(*map(number, result.best_interval)))


def two_scales() -> None:
    lives.usage(session, setting, data)
    result = components.two_scale_limits(session.cache, data, setting, (planned, failure))
    with top:
        display.answer(*two_scale_verdict(data, result))
        display.cautions(doubts)
    display.beside(charts.usage_plane(result, data), charts.alpha_scan(result, data))
    display.beside(charts.weibull_paper(data), charts.weibull_paper(data, result.age.alpha))
    life = result.age.life
    display.note(
        f"Equivalent age is {data.unit} + {number(result.age.alpha)} × {data.second_unit}. On it, the Weibull shape β "
        f"is {number(life.beta)} and the scale η is {number(life.eta)}. The test of the second scale gives p = "
        f"{number(result.age.p_value, 2)}. The saving has no interval."
    )


display.tabs(
    "life tabs", {"One age limit": one_scale} | ({"Two usage scales": two_scales} if data.second is not None else {})
)

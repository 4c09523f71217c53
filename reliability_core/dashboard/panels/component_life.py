"""One component's lives and the advice on them, wherever the lives came from."""

from collections.abc import Sequence

import streamlit as st

from reliability_core.advice.components import LifeGround
from reliability_core.analysis import components
from reliability_core.analysis.components import ComponentLife, ComponentLives, TwoScaleAnswer
from reliability_core.charts import lives as charts
from reliability_core.dashboard import display
from reliability_core.dashboard.panels import costs, lives
from reliability_core.dashboard.session import Session
from reliability_core.errors import InputError
from reliability_core.models.weibull import WeibullDraws
from reliability_core.policies.costs import Costs
from reliability_core.report.lives import parameters
from reliability_core.study.settings import ComponentSetting
from reliability_core.wording import components as wording
from reliability_core.words import number, rounded


def show(
    session: Session,
    data: ComponentLives,
    priced: Costs,
    setting: ComponentSetting,
    doubts: Sequence[str] = (),
    notes: Sequence[str] = (),
) -> None:
    """The answer, then the figures and charts. `priced` is from `component_costs`.

    `doubts` are cautions under the answer, and `notes` small print under the figures.
    """
    top = st.container()
    costs.editor(session, priced, None, "component costs", expanded=any(map(priced.is_assumed, priced.prices)))
    found = components.component_lives(session.cache, {"": data}, {"": components.prices_of(priced)}, setting)[""]

    def answer(headline: str, detail: str) -> None:
        with top:
            display.answer(headline, detail)
            display.cautions([*doubts, *wording.life_cautions(found)])
            _figures(found)
            display.note(*notes)

    def one_scale() -> None:
        answer(*wording.age_verdict(found))
        figures = [charts.probability_plot(found)] if found.achieved else []
        if found.replacement and found.verdict.ground is not LifeGround.TOO_FEW:
            figures.append(charts.replacement_curve(found, found.replacement, session.settings.costs.objective))
        if figures:
            display.beside(*figures)
            display.note(wording.age_details(found))
            display.details("The Weibull fit", lambda: display.text_table(parameters(found)))

    def two_scales() -> None:
        result = found.two_scales
        answer(
            *wording.two_scale_verdict(found, result)
            if isinstance(result, TwoScaleAnswer)
            else wording.age_verdict(found)
        )
        if isinstance(result, InputError):
            st.info(display.message(result), icon=":material/info:")
        elif result:
            display.beside(charts.usage_plane(result, data), charts.alpha_scan(result, data))
            display.beside(*(charts.weibull_paper(result, data.unit, alpha) for alpha in sorted({0, result.age.alpha})))
            display.note(wording.two_scale_details(found, result))
        display.details("Usage rates and method", lambda: lives.usage(session, setting, data))

    if data.second is None:
        one_scale()
    else:
        display.tabs("life tabs", {"One age limit": one_scale, "Two usage scales": two_scales})


def _figures(found: ComponentLife) -> None:
    unit, ended = found.data.unit, found.data.lives
    entries = [
        ("Lives", f"{len(ended.times):,}", "A life ends in a failure or a planned removal, or is still running.")
    ]
    notes = {"Lives": wording.endings(ended)}

    def add(label: str, life: WeibullDraws | None, figure: str, text: str) -> None:
        if life:
            fit = life.estimate
            value = {"mean": rounded(fit.mean), "b10": rounded(fit.life(0.1)), "beta": number(fit.beta, 2)}[figure]
            entries.append((label, value, text))
            notes[label] = f"95% interval: {wording.span(life.intervals[figure], 2 if figure == 'beta' else 3)}"

    if ended.planned.any():
        add(f"Achieved life ({unit})", found.achieved, "mean", "The mean, to a removal of any kind. Budget on this.")
    add(f"Life to failure ({unit})", found.to_failure, "mean", "The mean, if none were removed by plan.")
    add(f"B10 life ({unit})", found.to_failure, "b10", "One in ten has failed by then.")
    add("Wear-out shape β", found.to_failure, "beta", "Above 1, it wears out. At 1, age makes no difference.")
    display.metrics(entries, notes)

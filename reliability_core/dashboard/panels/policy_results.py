"""The Compare policies page's tabs of results."""

from collections.abc import Callable

import streamlit as st

from reliability_core.advice.comparison import Comparison
from reliability_core.analysis import limited
from reliability_core.analysis.analysis import Analysis, Year
from reliability_core.analysis.policies import at_other_costs
from reliability_core.analysis.typed import TypedAnalysis
from reliability_core.charts import policies as charts
from reliability_core.dashboard import controls, display
from reliability_core.dashboard.panels.policy_inputs import policy_place
from reliability_core.errors import InputError
from reliability_core.report import decision_tables
from reliability_core.wording.costs import objective_axis
from reliability_core.wording.policies import title
from reliability_core.words import chance, number, pm_label


def result_panels(analysis: Analysis | TypedAnalysis, comparison: Comparison | None) -> dict[str, Callable[[], None]]:
    """The tabs stay when there is no comparison, or the user would be moved off the one where it can be mended."""

    def result() -> Comparison:
        if comparison is None:
            raise InputError("There is no comparison until the matter at the top of the page is settled.")
        return comparison

    return {
        "Cost curves": lambda: cost_curves(result(), analysis.year()),
        "If costs differ": lambda: cost_ratio(result()),
        "Reliability-limited schedule": lambda: reliability_limited(analysis, result()),
    }


def cost_curves(comparison: Comparison, year: Year) -> None:
    tuned = {name: policy for name, policy in comparison.policies.items() if policy.setting}
    if not tuned:
        raise InputError("No policy has a best interval here, so there is no cost curve. The notes above say why.")
    names = {name: title(tuned[name]) for name in sorted(tuned, key=lambda name: tuned[name].rate)}
    policy = next(iter(tuned.values()))
    if len(tuned) > 1:
        key = f"curve {list(names)}"
        policy = tuned[controls.view("Policy", names, key, buttons=True, label_visibility="collapsed")]
    unit = comparison.machine.unit
    display.chart(charts.cost_curve(comparison, policy, year.scale, objective_axis(comparison.costs.settings, year)))
    spread = (
        f" (95% interval: {number(policy.setting_interval[0])} to {number(policy.setting_interval[1])})"
        if policy.setting_interval
        else ""
    )
    odds = (
        f" The chance that it beats current practice is {chance(policy.saving.chance)}."
        if policy.saving.chance is not None and not policy.at_records_edge
        else ""
    )
    found = (
        f"The exact best is {number(policy.setting or 0)} {unit}{spread}; the rule rounds it to"
        if not policy.stops_short
        else f"The data leave the best interval in doubt{spread}, so the rule goes only as far as"
    )
    st.markdown(display.plain(f"{found} {number(policy.round_setting or 0)} {unit}.{odds}"))
    if policy.setting_interval:
        display.note(
            "That interval is too narrow if the wear-out has another shape, failures went unrecorded, or the assets "
            "differ more than the data can show. The range within 2% of the best is the safer guide."
        )
    if published := comparison.gilardoni(policy):
        display.note(
            f"Gilardoni's published rule would act at {number(published[0])} {unit}, for "
            f"{max(published[1] / policy.rate - 1, 0):.2%} more."
        )


def cost_ratio(comparison: Comparison) -> None:
    display.chart(charts.sensitivity(at_other_costs(comparison)))
    display.note(
        "Each policy is at its best setting for that cost; point at a line to see the setting. These are estimates "
        "without intervals."
    )


def reliability_limited(analysis: Analysis | TypedAnalysis, comparison: Comparison) -> None:
    setting, machine, place = analysis.settings.limited, comparison.machine, ("settings", "limited")
    columns = st.columns(4)
    with columns[0]:
        controls.number(
            "Target reliability",
            policy_place(analysis.subsystem, "target_reliability"),
            comparison.candidates.scope.target_reliability,
            0.01,
            0.999,
            step=0.05,
            help="A PM is done whenever the chance of no failure since the last one falls to this.",
        )
    with columns[1]:
        names = {
            "fitted": "Fitted",
            "worse": "Preset: worse PM",
            "basic": "Preset: basic PM",
            "better": "Preset: better PM",
            "typed": "Typed",
        }
        controls.choice(
            "What a PM does",
            (*place, "factors"),
            setting.factors,
            names,
            help="The presets are from Qarahasanlou and others (2021). They are assumptions, not your data.",
        )
    if setting.factors == "typed":
        with columns[2]:
            controls.number(
                "Factor on the failure rate", (*place, "hazard_factor"), setting.hazard_factor, 1.0, 10.0, step=0.05
            )
        with columns[3]:
            controls.number("Share of age kept", (*place, "age_kept"), setting.age_kept, 0.0, 1.0, step=0.05)
    elif machine.current.tiers:
        with columns[2]:
            controls.choice(
                "PM type",
                (*place, "pm_type"),
                setting.pm_type,
                {t.name: pm_label(t.name) for t in reversed(machine.current.tiers)},
            )
    usual = limited.usual_conditions(analysis, analysis.subsystem)
    for i, (name, value) in enumerate(usual.items()):
        with columns[i % 4]:
            controls.number(
                f"Condition: {name}",
                (*place, "conditions", name),
                setting.conditions.get(name, round(value, 3)),
                *((0.0, 1.0) if "=" in name else (None, None)),
                step=0.1,
                help="For a category, the share of running in it: 1 is always.",
            )
    result = limited.strategies(analysis, comparison)
    display.chart(charts.limited_schedules(result, machine.unit))
    display.text_table(decision_tables.limited_strategies(result, comparison))
    display.note(
        "Each row is held against today's schedule under the same conditions. Where a part fails most when new, "
        " an imperfect PM can beat a perfect one.",
        (
            "To see other operating conditions, add them on the Repair and PM effect page."
            if not usual and isinstance(analysis, Analysis)
            else ""
        ),
    )

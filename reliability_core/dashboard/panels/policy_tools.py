"""The Compare policies page's tabs."""

from collections.abc import Callable

import pandas as pd
import streamlit as st

from reliability_core.charts import policies as charts
from reliability_core.dashboard import controls, display
from reliability_core.dashboard.session import Session
from reliability_core.errors import InputError
from reliability_core.models.schedule import Schedule
from reliability_core.policies.comparison import Comparison, describe_change, sensitivity
from reliability_core.policies.tiered import limits_for
from reliability_core.report import decision_tables
from reliability_core.study import limited
from reliability_core.study.analysis import TYPED, Year
from reliability_core.study.settings import TypedSchedule
from reliability_core.words import chance, number, pm_label


def _place(key: str | None, *more: str) -> tuple[str, ...]:
    return ("settings", "policies", key or "", *more)


def result_panels(
    session: Session, key: str | None, comparison: Comparison | None, year: Year
) -> dict[str, Callable[[], None]]:
    """The tabs stay when there is no comparison, or the user would be moved off the one where it can be mended."""

    def result() -> Comparison:
        if comparison is None:
            raise InputError("There is no comparison until the matter at the top of the page is settled.")
        return comparison

    return {
        "Cost curves": lambda: cost_curves(result(), year),
        "If costs differ": lambda: cost_ratio(result()),
        "Reliability-limited schedule": lambda: reliability_limited(session, key, result()),
    }


def cost_curves(comparison: Comparison, year: Year) -> None:
    tuned = {name: policy for name, policy in comparison.policies.items() if policy.setting}
    if not tuned:
        raise InputError("No policy has a best interval here, so there is no cost curve. The notes above say why.")
    names = {name: tuned[name].title for name in sorted(tuned, key=lambda name: tuned[name].rate)}
    policy = tuned[controls.view("Policy", names, f"curve {list(names)}", buttons=True, label_visibility="collapsed")]
    unit = comparison.menu.machine.unit
    display.chart(
        charts.cost_curve(
            comparison, policy, year.scale, decision_tables.objective_axis(comparison.costs.settings, year.label)
        )
    )
    spread = (
        f" (95% interval: {number(policy.setting_interval[0])} to {number(policy.setting_interval[1])})"
        if policy.setting_interval
        else ""
    )
    odds = (
        f" The chance that it beats current practice is {chance(policy.saving.chance)}."
        if policy.saving.chance is not None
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
            "That interval is too narrow if the model's shape is wrong, failures went unrecorded, or the records begin "
            "mid-life. The range within 2% of the best is the safer guide."
        )
    if policy.name == "dynamic" and (published := comparison.gilardoni()):
        display.note(
            f"Gilardoni's published rule would act at {number(published[0])} {unit}, for "
            f"{max(published[1] / policy.rate - 1, 0):.2%} more."
        )


def cost_ratio(comparison: Comparison) -> None:
    display.chart(charts.sensitivity(sensitivity(comparison)))
    display.note(
        "Each policy is at its best setting for that cost; point at a line to see the setting. These are estimates "
        "without intervals."
    )


def limits(session: Session, key: str | None, current: Schedule, unit: str) -> None:
    setting = session.settings.policy(key)
    today = limits_for(current, {}) | {
        name: pair for name, pair in setting.limits.items() if name in {t.name for t in current.tiers}
    }
    for name, (low, high) in today.items():
        for column, word, value, pair in zip(
            st.columns(4),
            ("shortest", "longest"),
            (low, high),
            (lambda v, high=high: (v, max(v, high)), lambda v, low=low: (min(v, low), v)),
            strict=False,
        ):
            with column:
                controls.number(
                    f"{pm_label(name)}: {word} ({unit})",
                    _place(key, "limits", name),
                    value,
                    0.001,
                    key=word,
                    convert=lambda v, pair=pair: pair(v) if v else None,
                    step=25.0,
                )
    if today:
        controls.bound(
            st.checkbox,
            "Services may be dropped or replaced",
            _place(key, "may_drop"),
            setting.may_drop,
            help="Services also exist for safety, law and warranty, which failure data cannot see.",
        )
    columns = st.columns(4)
    with columns[0]:
        controls.number(
            f"Machine life ({unit})",
            _place(key, "horizon"),
            setting.horizon,
            0.001,
            placeholder="The oldest on record",
            step=1000.0,
            help="A failure rate that keeps rising is averaged over this life.",
        )
    with columns[1]:
        controls.number(
            "Bootstrap refits",
            ("settings", "draws"),
            session.settings.draws,
            50.0,
            5000.0,
            step=50.0,
            help="More give steadier intervals, and take longer.",
        )
    with columns[2]:
        controls.number(
            "Seed", ("settings", "seed"), session.settings.seed, help="The same seed gives the same intervals."
        )


def schedule_boxes(place: tuple[str, ...], typed: TypedSchedule, unit: str) -> None:
    columns = iter(st.columns(max(4, 2 + len(typed.multiples))))
    if typed.multiples:
        with next(columns):
            controls.number(
                f"Visit every ({unit})",
                place,
                typed.interval,
                0.001,
                key="interval",
                convert=lambda v: typed.changed(interval=v),
                step=25.0,
                placeholder="Never",
            )
    for name, multiple in typed.multiples.items():
        with next(columns):
            controls.number(
                f"{pm_label(name)}: every how many visits",
                place,
                multiple,
                0.0,
                48.0,
                key=f"tier {name}",
                convert=lambda v, name=name: typed.changed(multiples=typed.multiples | {name: int(v or 0)}),
                help="0 drops it.",
            )
    with next(columns):
        controls.number(
            f"Overhaul every ({unit})",
            place,
            typed.overhaul,
            0.001,
            key="overhaul",
            convert=lambda v: typed.changed(overhaul=v),
            step=500.0,
            placeholder="Never",
        )


def own_schedule(
    session: Session, key: str | None, current: Schedule, unit: str, comparison: Comparison | None
) -> None:
    own = session.settings.policy(key).own
    schedule_boxes(_place(key, "own"), TypedSchedule.of(current, own), unit)
    if own is None:
        display.note("Change any box, and your schedule joins the table and the chart above.")
        return
    if comparison and (policy := comparison.policies.get("own")):
        st.markdown(display.plain(f"{policy.rule} Against current practice, it {describe_change(policy.saving)}."))
    st.button("Remove my schedule", on_click=controls.guarded(session.put, _place(key, "own"), None))


def reliability_limited(session: Session, key: str | None, comparison: Comparison) -> None:
    setting, machine, place = session.settings.limited, comparison.menu.machine, ("settings", "limited")
    fits = {} if key == TYPED else {a.subsystem: a.fit for a in session.analysis.assessments(key)}
    columns = st.columns(4)
    with columns[0]:
        controls.number(
            "Target reliability",
            _place(key, "target_reliability"),
            comparison.menu.scope.target_reliability,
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
    usual = {name: value for fit in fits.values() for name, value in limited.usual_conditions(fit).items()}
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
    result = limited.strategies(comparison, setting, fits)
    display.chart(charts.limited_schedules(result.cycles, machine.unit))
    display.text_table(decision_tables.limited_strategies(result, comparison))
    display.note(
        "These take repairs as minimal. Where a part fails most when new, an imperfect PM can beat a perfect one.",
        (
            "To see other operating conditions, add them on the Repair and PM effect page."
            if not usual and key != TYPED
            else ""
        ),
    )


def typed_model(session: Session) -> None:
    typed, place = session.settings.typed_machine, ("settings", "typed_machine")
    columns = st.columns(4)
    with columns[0]:
        controls.number("Shape β (above 1: wears out)", (*place, "beta"), typed.beta, 0.1, 20.0, step=0.1)
    with columns[1]:
        controls.number("Scale η (hours to one expected failure)", (*place, "eta"), typed.eta, 0.001, step=100.0)
    with columns[2]:
        names = {
            "minimal": "Minimal: as bad as old",
            "perfect": "Perfect: as good as new",
            "ara-1": "Kijima I (ara-1)",
            "ara-inf": "Kijima II (ara-inf)",
            "ari-1": "ari-1",
            "ari-inf": "ari-inf",
        }
        controls.choice("Repairs", (*place, "repair"), typed.repair, names)
    with columns[3]:
        controls.number(
            "θ of repairs (share of age kept)",
            (*place, "theta_repair"),
            typed.theta_repair,
            0.0,
            1.0,
            step=0.05,
            disabled="-" not in typed.repair,
        )
    rows = pd.DataFrame(
        {
            "PM type, lightest first": pd.Series(list(typed.theta_pm), dtype=str),
            "θ (share of age kept)": pd.Series(list(typed.theta_pm.values()), dtype=float),
        }
    )

    def write(edited: pd.DataFrame) -> None:
        thetas = dict(edited.dropna().to_numpy())
        multiples = {name: typed.current.multiples.get(name, 2**i) for i, name in enumerate(thetas)}
        session.put(place, typed.changed(theta_pm=thetas, current=typed.current.changed(multiples=multiples)))

    controls.editor("typed PMs", rows, write, num_rows="dynamic")
    st.markdown("**Today's schedule**")
    schedule_boxes((*place, "current"), typed.current, "hours")
    display.note("The starting values are those of Said (2016), for underground trucks.")

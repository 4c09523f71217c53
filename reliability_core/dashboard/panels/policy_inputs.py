"""What the user can type on the Compare policies page: limits, a schedule, or a whole model."""

import pandas as pd
import streamlit as st

from reliability_core.advice.comparison import Comparison
from reliability_core.analysis.policies import usual_limits
from reliability_core.dashboard import controls, display
from reliability_core.dashboard.session import Session
from reliability_core.models.schedule import Schedule
from reliability_core.policies.catalogue.own import OWN
from reliability_core.study.schedules import TypedSchedule
from reliability_core.wording.policies import describe_change, rule_of
from reliability_core.words import pm_label


def policy_place(key: str | None, *more: str) -> tuple[str, ...]:
    return ("settings", "policies", key or "", *more)


def limits(session: Session, key: str | None, current: Schedule, unit: str) -> None:
    """Boxes for how far a policy may move each service, and for the bootstrap."""
    setting = session.settings.policy(key)
    today = usual_limits(current) | {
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
                    policy_place(key, "limits", name),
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
            policy_place(key, "may_drop"),
            setting.may_drop,
            help="Services also exist for safety, law and warranty, which failure data cannot see.",
        )
    columns = st.columns(4)
    with columns[0]:
        controls.number(
            f"Machine life ({unit})",
            policy_place(key, "horizon"),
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
    """Boxes for the planner's schedule, and what it would save."""
    own = session.settings.policy(key).own
    schedule_boxes(policy_place(key, "own"), TypedSchedule.of(current, own), unit)
    if own is None:
        display.note("Change any box, and your schedule joins the table and the chart above.")
        return
    if comparison and (policy := comparison.policies.get(OWN.name)):
        st.markdown(display.plain(f"{rule_of(policy)} Against current practice, it {describe_change(policy.saving)}."))
    st.button("Remove my schedule", on_click=controls.guarded(session.put, policy_place(key, "own"), None))


def _covariates(session: Session) -> None:
    typed, columns = (
        session.settings.typed_machine,
        ["Operating condition", "Coefficient (log hazard ratio)", "Its value here"],
    )
    rows = pd.DataFrame([(name, c.coefficient, c.value) for name, c in typed.covariates.items()], columns=columns)

    def write(edited: pd.DataFrame) -> None:
        covariates = {name: {"coefficient": gamma, "value": value} for name, gamma, value in edited.dropna().to_numpy()}
        session.put(("settings", "typed_machine", "covariates"), covariates)

    controls.editor(
        "typed covariates", rows.astype(dict(zip(columns, (str, float, float), strict=True))), write, num_rows="dynamic"
    )


def typed_model(session: Session) -> None:
    """Boxes for a model with no records."""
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

    left, right = st.columns(2)
    with left:
        controls.editor("typed PMs", rows, write, num_rows="dynamic")
    with right:
        _covariates(session)
    st.markdown("**Today's schedule**")
    schedule_boxes((*place, "current"), typed.current, "hours")
    display.note("The starting values are those of Said (2016), for underground trucks.")

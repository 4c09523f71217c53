"""Taking a decision on the advice, and holding it to account."""

import datetime as dt
from typing import Any

import streamlit as st

from reliability_core.advice.findings import Finding
from reliability_core.advice.review import Outcome
from reliability_core.analysis import decisions
from reliability_core.analysis.reviews import Review, reviews
from reliability_core.charts.plan import before_and_after
from reliability_core.dashboard import controls, display
from reliability_core.dashboard.session import Session
from reliability_core.study.decisions import Decision
from reliability_core.wording import decisions as wording
from reliability_core.words import day

PLAN_TABS, REVIEW = "plan tabs", "Decisions and results"
MOST_SHOWN = 3
_OUTCOMES = {Outcome.WORKED: "green", Outcome.COSTS_MORE: "red", Outcome.NOT_FOLLOWED: "orange"}


def _add(session: Session, decision: Decision) -> None:
    session.put(("settings", "decisions"), (*session.settings.decisions, decision))


def _replace(session: Session, place: int, *decision: Decision) -> None:
    held = session.settings.decisions
    session.put(("settings", "decisions"), (*held[:place], *decision, *held[place + 1 :]))


def open_results(session: Session) -> None:
    """Go to the decisions on the plan page."""
    st.session_state[PLAN_TABS], session.going_to = REVIEW, "plan"


def offer(session: Session, finding: Finding | None) -> None:
    """The button for this advice, if there is any to decide on."""
    if wanted := decisions.decision_if_any(session.analysis, finding, dt.date.today()):
        button(session, wanted)


def button(session: Session, wanted: Decision, key: str = "") -> None:
    """To adopt a change or start a trial from today; or, once that is done, to go to the decision."""
    wanted = wanted.changed(date=decisions.first_day(session.analysis, dt.date.today()))
    if made := decisions.standing(session.analysis, wanted):
        label, text = "On trial" if made.controls else "Adopted", f"{wording.decided(made)}. See it in the plan."
        st.button(label, key=f"made {key}", help=text, icon=":material/check:", on_click=open_results, args=(session,))
    elif not session.read_only:
        st.button(
            "Start a trial" if wanted.controls else "Adopt",
            key=f"decide {key}",
            help=f"Saves a decision from {day(wanted.date)}, and phases it into the plan. You can undo it there.",
            type="primary",
            on_click=controls.guarded(_add, session, wanted),
        )


def _title(session: Session, review: Review) -> str:
    badge = f":{_OUTCOMES.get(review.outcome, 'gray')}-badge[{wording.OUTCOMES[review.outcome]}]"
    title = display.plain(wording.decision_title(review.decision, session.analysis.log.unit))
    return f"{badge} **{title}** :gray[:small[{wording.decided(review.decision)}]]"


def in_brief(session: Session) -> None:
    """A line for each of the latest decisions."""
    found = reviews(session.analysis)[:MOST_SHOWN]
    if found:
        st.subheader("How did our decisions do?", anchor=False)
    for review in found:
        with st.container(border=True, horizontal=True, vertical_alignment="center", key=f"card-review-{review.place}"):
            answer = wording.review_answer(review, session.settings.costs.currency)
            text = " ".join([answer.headline, wording.followed(review), wording.failures_moved(review)])
            st.markdown(f"{_title(session, review)}  \n{display.plain(text)}", width="stretch")
            st.button("See the result", key=f"result {review.place}", on_click=open_results, args=(session,))


def results(session: Session) -> None:
    """Each decision in full, with the ways to move, end or undo it."""
    analysis, currency = session.analysis, session.settings.costs.currency
    found = reviews(analysis)
    if not found:
        st.info("No decision has been taken on these machines. Adopt a change, or start a trial, on the overview.")
    for review in found:
        decision, answer = review.decision, wording.review_answer(review, currency)
        with st.container(border=True, key=f"pair-review-{review.place}"):
            st.markdown(_title(session, review))
            words, *picture = st.columns([3, 2] if review.effect else 1, gap="medium")
            with words:
                st.markdown(f"**{display.plain(answer.headline)}** {display.plain(answer.detail)}")
                st.markdown(display.bullets(filter(None, [wording.followed(review), wording.failures_moved(review)])))
                display.note(wording.decision_detail(decision, analysis.log.unit), wording.review_basis(review))
            for column in picture:
                measure = f"Cost ({currency})" if decision.promise.objective == "cost" else "Downtime (hours)"
                with column:
                    axis = f"{measure} per {analysis.log.unit.removesuffix('s')} run"
                    display.chart(before_and_after(review, axis), f"review {review.place}")
            if not session.read_only:
                _actions(session, review)


def _actions(session: Session, review: Review) -> None:
    decision, place, held = review.decision, review.place, session.settings.decisions
    today = decisions.first_day(session.analysis, dt.date.today())

    def moved(date: dt.date) -> tuple[Decision, ...]:
        return (*held[:place], decision.changed(date=date), *held[place + 1 :])

    with st.container(horizontal=True, vertical_alignment="bottom"):
        span = {"min_value": min(decision.date, dt.date(1990, 1, 1)), "max_value": dt.date(2200, 1, 1)}
        options: dict[str, Any] = {"key": str(place), "format": "YYYY-MM-DD", "width": 150} | span
        controls.bound(st.date_input, "In force from", ("settings", "decisions"), decision.date, moved, **options)
        if review.in_force and review.outcome is not Outcome.NO_RECORDS:
            if decision.controls:
                everywhere = controls.guarded(
                    _add, session, decisions.rolled_out(session.analysis, decision, dt.date.today())
                )
                worked = review.outcome is Outcome.WORKED
                st.button(
                    "Adopt it on the rest",
                    key=f"roll {place}",
                    on_click=everywhere,
                    type="primary" if worked else "secondary",
                )
            back = controls.guarded(_replace, session, place, decision.changed(ended=today))
            st.button("Go back to the old rule", key=f"end {place}", on_click=back)
        with st.popover("Delete", key=f"deleting {place}"):
            delete = controls.guarded(_replace, session, place)
            st.button("Delete this decision and its record", key=f"delete decision {place}", on_click=delete)

"""Taking a decision on the advice, and holding it to account."""

import datetime as dt
from typing import Any

import streamlit as st

from reliability_core.advice.findings import ChangeOutAge, Finding
from reliability_core.advice.grades import Grade
from reliability_core.advice.review import Outcome
from reliability_core.analysis import decisions
from reliability_core.analysis.findings import Findings
from reliability_core.analysis.reviews import Review, reviews
from reliability_core.charts.plan import before_and_after
from reliability_core.dashboard import controls, display, links
from reliability_core.dashboard.session import Session
from reliability_core.study.decisions import Decision
from reliability_core.wording import decisions as wording
from reliability_core.wording.findings import cards, overlap_note, why_no_change
from reliability_core.words import day

PLAN_TABS, REVIEW = "plan tabs", "Decisions and results"
MOST_SHOWN = 3
_GRADES = {Grade.CHANGE: "green", Grade.TRIAL: "blue", None: "gray"}
_OUTCOMES = {Outcome.WORKED: "green", Outcome.COSTS_MORE: "red", Outcome.NOT_FOLLOWED: "orange"}


def _add(session: Session, decision: Decision) -> None:
    session.put(("settings", "decisions"), (*session.settings.decisions, decision))


def _replace(session: Session, place: int, *decision: Decision) -> None:
    held = session.settings.decisions
    session.put(("settings", "decisions"), (*held[:place], *decision, *held[place + 1 :]))


def open_results(session: Session) -> None:
    """Go to the decisions on the plan page."""
    st.session_state[PLAN_TABS], session.going_to = REVIEW, "plan"


def offer(session: Session, finding: Finding | None, key: str = "") -> None:
    """A button to adopt a change or start a trial; or, once that is done, one that leads to the decision."""
    if finding is None or finding.is_lead or not session.analysis.log.dated:
        return
    wanted = decisions.decision_on(session.analysis, finding, dt.date.today())
    if made := decisions.standing(session.analysis, wanted):
        label, text = "On trial" if made.controls else "Adopted", f"{wording.decided(made)}. See it in the plan."
        st.button(label, key=f"made {key}", help=text, icon=":material/check:", on_click=open_results, args=(session,))
    else:
        st.button(
            "Start a trial" if wanted.controls else "Adopt",
            key=f"decide {key}",
            help=f"Saves a decision from {day(wanted.date)}, and phases it into the plan. You can undo it there.",
            type="primary",
            on_click=controls.guarded(_add, session, wanted),
        )


def _show_evidence(session: Session, change: Finding) -> None:
    what = change.what
    if isinstance(what, ChangeOutAge):
        links.to_component(what.component)
    elif asset := getattr(what, "asset", None):
        links.to_machine(asset)
    else:
        session.put(("settings", "selection", "subsystem"), change.subsystem)
        session.going_to = "repair_and_pm" if change.is_lead else "policies"


def advice(session: Session, found: Findings) -> None:
    """The few changes worth most: a line, a sum of money and a grade for each."""
    shown = cards(found, session.settings.costs)[:MOST_SHOWN]
    if all(card.finding.is_lead for card in shown):
        with st.container(border=True, key="card-keep"):
            st.markdown(display.plain(why_no_change(found)))
    for i, card in enumerate(shown):
        with st.container(border=True, horizontal=True, vertical_alignment="center", wrap=False, key=f"card-{i}"):
            st.markdown(
                f"**{display.plain(card.title)}**  \n:{_GRADES[card.finding.grade]}-badge[{card.grade}] "
                f"**{display.plain(card.worth)}** :gray[:small[{display.plain(card.range)}]]",
                width="stretch",
            )
            evidence = controls.guarded(_show_evidence, session, card.finding)
            st.button(
                "Evidence", key=f"evidence {i}", on_click=evidence, type="tertiary", help=display.plain(card.action)
            )
            offer(session, card.finding, str(i))
    display.note(overlap_note(found))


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

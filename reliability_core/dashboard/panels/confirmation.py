"""The one screen that says what was understood of a file, the doubtful things first."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from reliability_core.analysis.loading import require_failures
from reliability_core.analysis.sites import opening_fleet
from reliability_core.dashboard import controls, display, drafts
from reliability_core.dashboard.session import Session
from reliability_core.errors import InputError
from reliability_core.intake.cleaning.steps import Intake
from reliability_core.intake.meaning.columns.unused import LOOKS
from reliability_core.intake.meaning.kinds import LISTED
from reliability_core.intake.meaning.plausibility import Fix, Oddity
from reliability_core.intake.meaning.questions import Meaning
from reliability_core.intake.pipeline import Reading
from reliability_core.intake.reading.headings import ROLES
from reliability_core.intake.recipe import Recipe
from reliability_core.study.files import Study
from reliability_core.wording.reading import what_it_holds
from reliability_core.words import counted, lower_first, quoted

_MOST_ROWS = 60
_BADGES = {"open": ":orange-badge[Please check]", "assumed": ":blue-badge[Assumed]", "sure": ":gray-badge[Clear]"}


def settle(session: Session, draft: Study) -> None:
    """Load the draft if nothing about it is new or in doubt; else show what has to be confirmed."""
    reading, problem = None, None
    try:
        reading = drafts.read_draft(session, draft) if draft.sources else None
        if session.asked is None:
            _accept(session, confirmed=False)
            st.rerun()
        elif reading and isinstance(reading.outcome, Intake):
            require_failures(reading.outcome, least=1)
        elif reading and isinstance(reading.outcome, InputError):
            problem = reading.outcome
    except InputError as error:
        problem = error
    intake = reading.outcome if reading and isinstance(reading.outcome, Intake) else None
    if intake:
        fleet = opening_fleet(intake.log) if session.draft_is_new else None
        display.answer(*what_it_holds(intake.log), f"It will open on the costliest fleet, {fleet}." if fleet else "")
    if problem:
        st.error(display.message(problem), icon=":material/error:")
    with st.container(horizontal=True, vertical_alignment="center"):
        if not problem:
            st.button("Confirm and analyse", type="primary", on_click=controls.guarded(_accept, session, True))
        st.button("Discard", on_click=session.discard, icon=":material/close:")
        kept = f"Until then, every page shows {quoted(session.study.name)} as it was." if session.has_data else ""
        display.note("" if problem else "Your answers are remembered for files with these headings.", kept)
    if intake:
        oddities(session, intake.oddities)
    if reading:
        meanings(to_confirm(reading.meanings, session.asked or Recipe()))
        unused_columns(session, reading)


def _accept(session: Session, confirmed: bool) -> None:
    is_new = session.draft_is_new
    if session.draft:
        drafts.accept(session, session.draft, confirmed)
    session.going_to, session.after_upload = "overview" if confirmed and is_new else session.after_upload, ""


def _doubt(meaning: Meaning) -> int:
    """From 0 for a question. What a table with no work type holds is always one."""
    if meaning.place[0] == "uses" and meaning.guess.certainty != "sure" and meaning.guess.value != "ignore":
        return 0
    return ("open", "assumed", "sure").index(meaning.guess.certainty)


def to_confirm(found: Sequence[Meaning], known: Recipe) -> list[Meaning]:
    """What `known` does not answer. The order goes by the guess, so that a row stays put when it is answered."""
    types = [m for m in found if m.is_type and (m.guess.certainty != "sure" or m.name not in LISTED.values())]
    others = [m for m in found if not m.is_type and m.guess.certainty != "sure"]
    new = [m for m in (*types, *others) if known.answer_at(m.place) is None]
    if known != Recipe() and (doubtful := [m for m in new if m.guess.certainty != "sure"]):
        new = doubtful
    return sorted(new, key=lambda m: (_doubt(m), m.is_type == (_doubt(m) == 0)))


def meanings(shown: Sequence[Meaning]) -> None:
    """A row for each guess: what it is about, a box to change it, and why."""
    for meaning in shown[:_MOST_ROWS]:
        name, choice, why = st.columns([2.5, 2.7, 4.3], vertical_alignment="center")
        is_type = meaning.is_type
        title = meaning.name if is_type and meaning.name in meaning.subject else meaning.subject
        badge = ":green-badge[Your answer]" if meaning.answered else list(_BADGES.values())[_doubt(meaning)]
        rows = f" :gray[{counted(meaning.rows, 'row')}]" if is_type else ""
        name.markdown(f"**{display.plain(title)}**  \n{badge}{rows}")
        with choice:
            labels = {value: label[:1].upper() + label[1:] for value, label in meaning.options.items()}
            controls.choice(
                f"What is {lower_first(meaning.subject)}?",
                ("recipe", *meaning.place),
                meaning.value,
                labels,
                key="meaning",
                label_visibility="collapsed",
            )
        examples = (
            f"  \n{display.plain('For example: ' + '; '.join(map(quoted, meaning.examples)))}"
            if meaning.examples
            else ""
        )
        why.caption(display.plain(f"{meaning.guess.reason}.") + examples)
    if len(shown) > _MOST_ROWS:
        display.note(f"{len(shown) - _MOST_ROWS} rarer ones are not shown; a recipe file can set them.")


def _apply(session: Session, fix: Fix) -> None:
    study = session.draft or session.study
    session.draft, session.going_to = replace(study, recipe=study.recipe.answered(fix.answers)), "upload"


def oddities(session: Session, found: Sequence[Oddity]) -> None:
    """A warning for each thing that looks wrong, with buttons for its fixes."""
    for oddity in found:
        with st.container(gap="xsmall"):
            st.warning(display.plain(oddity.text), icon=":material/warning:")
            with st.container(horizontal=True):
                for i, fix in enumerate(oddity.fixes):
                    st.button(
                        display.plain(fix.label),
                        key=f"fix {oddity.name} {i}",
                        on_click=controls.guarded(_apply, session, fix),
                    )


def unused_columns(session: Session, reading: Reading) -> None:
    found = {(one.prefix, unused.heading): unused for one in reading.work for unused in one.unused if unused.role}
    if found:
        st.markdown("**Columns that were not used**")
    for (prefix, heading), unused in list(found.items())[:12]:
        name, choice, why = st.columns([2.5, 2.7, 4.3], vertical_alignment="center")
        name.markdown(display.plain(heading))
        fix = Fix(f"Use it as the {lower_first(ROLES[unused.role])}", ((("columns", prefix + unused.role), heading),))
        choice.button(fix.label, key=f"use {prefix}{heading}", on_click=controls.guarded(_apply, session, fix))
        why.caption(display.plain(f"It looks like {LOOKS[unused.role]}: {'; '.join(map(quoted, unused.examples))}"))

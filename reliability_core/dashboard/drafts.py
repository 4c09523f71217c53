"""When a new file, or a change to its reading, goes into use: at once, or after one confirmation."""

from contextlib import suppress
from dataclasses import replace

from reliability_core.analysis.loading import confirmed_recipe, reading_of, tables_of
from reliability_core.analysis.sites import on_opening_fleet
from reliability_core.dashboard.session import Session
from reliability_core.errors import InputError
from reliability_core.intake.cleaning.steps import Intake
from reliability_core.intake.pipeline import Reading
from reliability_core.intake.recipe import Recipe
from reliability_core.study.files import Study
from reliability_core.study.layouts import Layout, layout_key
from reliability_core.study.settings import Settings


def _read(session: Session, study: Study) -> Reading:
    return reading_of(session.cache, study.sources, study.recipe)


def _key(session: Session, study: Study) -> str:
    return layout_key(tables_of(session.cache, study.sources, None))


def read_draft(session: Session, draft: Study) -> Reading:
    """The draft's reading, with the remembered answers. Sets `session.asked` if the user must confirm it."""
    if session.arrival == "unread":
        layout = session.layouts.recall(_key(session, draft))
        fresh = draft.recipe == Recipe()
        draft = replace(draft, recipe=layout.recipe if layout and fresh else draft.recipe.changed(keeps_guesses=False))
        if layout:
            draft = replace(draft, recipe=layout.with_uses(_read(session, draft)))
        reading, seen = _read(session, draft), layout.seen if layout else ()
        odd = isinstance(reading.outcome, Intake) and any(one.name not in seen for one in reading.outcome.oddities)
        unfamiliar = fresh and not layout and not all(one.is_event_log for one in reading.work)
        doubtful = any(meaning.certainty != "sure" for meaning in reading.meanings)
        session.draft, session.arrival = draft, "read"
        session.asked = draft.recipe if odd or unfamiliar or doubtful else None
        return reading
    reading = _read(session, draft)
    if session.asked is None and (reading.questions or (not session.draft_is_new and _new_doubts(session, reading))):
        session.asked = draft.recipe
    return reading


def _new_doubts(session: Session, reading: Reading) -> bool:
    old = {meaning.place for meaning in _read(session, session.study).meanings} if session.has_data else set()
    return any(meaning.certainty != "sure" and meaning.place not in old for meaning in reading.meanings)


def accept(session: Session, draft: Study, confirmed: bool) -> None:
    """Put the draft into use, and remember its answers. Raises, and changes nothing, if it cannot be analysed."""
    recipe = confirmed_recipe(session.cache, draft.sources, draft.recipe) if confirmed else draft.recipe
    answered = replace(draft, recipe=recipe)
    if session.draft_is_new and session.arrival != "none" and draft.settings == Settings():
        answered = on_opening_fleet(answered, _read(session, answered).intake().log)
    own_work = confirmed or not session.draft_is_new
    session.accept_draft(answered)
    if own_work and answered.sources and not (answered.synthetic or answered.recipe.keeps_guesses):
        with suppress(InputError):
            key = _key(session, answered)
            session.layouts.remember(key, (session.layouts.recall(key) or Layout()).updated(_read(session, answered)))


def review(session: Session) -> None:
    """Show the confirmation again for the open study, with every answer and every guess."""
    session.propose(replace(session.study, recipe=session.study.recipe.changed(keeps_guesses=False)), is_new=False)
    session.asked, session.going_to = Recipe(), "upload"

"""When a new file, or a change to its reading, goes into use: at once, or after one confirmation."""

from collections.abc import Collection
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
from reliability_core.words import lower_first


def _read(session: Session, study: Study) -> Reading:
    return reading_of(session.cache, study.sources, study.recipe)


def _key(session: Session, study: Study) -> str:
    return layout_key(tables_of(session.cache, study.sources, None))


def _with_remembered(session: Session, draft: Study) -> tuple[Study, Layout | None]:
    layout = session.layouts.recall(_key(session, draft))
    fresh = draft.recipe == Recipe()
    draft = replace(draft, recipe=layout.recipe if layout and fresh else draft.recipe.changed(keeps_guesses=False))
    return replace(draft, recipe=layout.with_uses(_read(session, draft))) if layout else draft, layout


def _new_oddities(reading: Reading, seen: Collection[str]) -> list[str]:
    found = reading.outcome.oddities if isinstance(reading.outcome, Intake) else ()
    return [oddity.text for oddity in found if oddity.name not in seen]


def read_draft(session: Session, draft: Study) -> Reading:
    """The draft's reading, with the remembered answers. Sets `session.asked` if the user must confirm it."""
    if session.arrival == "unread":
        fresh = draft.recipe == Recipe()
        draft, layout = _with_remembered(session, draft)
        reading = _read(session, draft)
        odd = _new_oddities(reading, layout.seen if layout else ())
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


def accept_unasked(session: Session, draft: Study) -> None:
    """Put into use the open study with files added, if nothing about them is new. Else raise, saying what is."""
    if _key(session, draft) != _key(session, session.study):
        raise InputError("Its headings are not those of the study's other files.")
    draft, _ = _with_remembered(session, draft)
    reading = _read(session, draft)
    if doubts := [meaning for meaning in reading.meanings if meaning.certainty != "sure"]:
        raise InputError(f"It waits for your word on {lower_first(doubts[0].subject)}.")
    if odd := _new_oddities(reading, [oddity.name for oddity in session.intake.oddities]):
        raise InputError(odd[0])
    session.accept_draft(draft)


def review(session: Session) -> None:
    """Show the confirmation again for the open study, with every answer and every guess."""
    try:
        session.propose(replace(session.study, recipe=session.study.recipe.changed(keeps_guesses=False)), is_new=False)
    except InputError as error:
        session.notice = str(error)
    else:
        session.asked, session.going_to = Recipe(), "upload"

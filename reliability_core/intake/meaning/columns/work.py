"""The columns that say what the work was: its type, its text, its status and its marks."""

from reliability_core.intake.job_text.activity import activity_in
from reliability_core.intake.job_text.site_names import are_positions
from reliability_core.intake.meaning.columns import loose_headings as heard
from reliability_core.intake.meaning.columns.roles import Roles
from reliability_core.intake.meaning.status_names import status_of
from reliability_core.intake.meaning.type_names import kind_by_name, kind_of_flag
from reliability_core.intake.meaning.values import (
    are_categories,
    are_flags,
    are_kinds_of_machine,
    are_numbers,
    are_spelled_dates,
    matching,
    names_work,
    share_of,
)


def find_status(guess: Roles) -> None:
    flags = [h for h in guess.holding(are_flags) if status_of(h) in ("done", "cancelled")]
    guess.give("status", flags, "assumed", "It says yes or no to a status")
    for heading in guess.filled(0.8) if guess.wants("status") else ():
        sample = guess.samples[heading]
        if not guess.suggested_by(heading) and sample.nunique() <= 200:
            found = [status_of(text) for text in sample]
            if "done" in found and share_of([bool(status) for status in found]) >= 0.8:
                guess.give_by_values("status", [heading])


def find_job_text(guess: Roles) -> None:
    """With no known heading, the job text is the column of words that most often reads as work."""
    if "description" in guess.by_values:
        guess.take_back("description")
    if "event" in guess.by_values:
        # Whole sentences, or what was done about a fault, can use the words of work types and be none.
        heading = guess.columns["event"]
        if guess.samples[heading].str.len().median() > 45 or heard.of_other_things(heading):
            guess.take_back("event")
    if not guess.wants("description"):
        return
    ranks = {}
    for heading in guess.filled(0.3):
        sample = guess.samples[heading]
        worded = matching(sample, r"\pL \pL\pL|[\p{Han}\p{Hangul}]{4}") > 0.5
        if worded and not (guess.suggested_by(heading) or are_kinds_of_machine(sample) or are_spelled_dates(sample)):
            work = share_of([bool(activity_in(text)) for text in sample.head(100)])
            varied = sample.nunique() > min(len(sample) / 2, 12)
            if varied or (not heard.of_type(heading) and (work > 0.1 or not heard.of_other_things(heading))):
                ranks[heading] = (varied and work > 0.1, work > 0.1, sample.nunique())
    guess.give_by_values("description", sorted(ranks, key=lambda heading: ranks[heading], reverse=True))


def find_qualifiers(guess: Roles) -> None:
    guess.give("location", guess.headed("location"))
    guess.give("plan", guess.headed("plan"))
    plans = [h for h in guess.filled() if heard.is_plan_number(h) and matching(guess.samples[h], "[0-9]") > 0.9]
    guess.give_by_words("plan", [h for h in plans if not are_spelled_dates(guess.samples[h])])
    flags = [h for h in guess.holding(are_flags) if not guess.suggested_by(h)]
    guess.give_by_words("breakdown", [h for h in flags if heard.of_breakdown(h) and not heard.of_other_hours(h)])
    if guess.is_foreign:
        marks = [h for h in flags if guess.samples[h].nunique() == 1 and guess.fullness[h] < 1]
        guess.give("breakdown", marks, "open", "It marks some rows, as a breakdown indicator does")


def find_component(guess: Roles) -> None:
    """The site's own columns of components and their positions. The first may give the subsystem too."""
    shared = [heading for role, heading in guess.columns.items() if role == "subsystem"]
    named = [h for h in (*guess.free(), *shared) if "component" in guess.suggested_by(h) and len(guess.samples[h])]
    guess.give("component", [h for h in named if not are_numbers(guess.samples[h])])
    guess.give("position", [h for h in guess.headed("position") if are_positions(guess.samples[h])])


def type_candidates(guess: Roles) -> list[str]:
    """The free columns of codes that may be a work type, the likeliest first."""
    ranks: dict[str, tuple[float, bool, int]] = {}
    for heading in guess.filled(0.5):
        sample, roles = guess.samples[heading], guess.suggested_by(heading)
        named = share_of([kind_by_name(text) in ("failure", "defect", "pm", "replacement") for text in sample])
        headed = bool({"event", "activity"} & set(roles)) or (
            heard.of_type(heading) and not heard.of_other_things(heading)
        )
        if are_flags(sample):
            # A column headed Planned or Preventive says yes or no.
            ranks |= {heading: (-1.0, False, 2)} if kind_of_flag(heading) and guess.is_dated else {}
            continue
        few = len(sample) < 8 or sample.nunique() == 1
        if not are_categories(sample, 40 if headed else 12) and not (
            few and (named > 0.3 or (headed and guess.is_dated))
        ):
            continue
        unexplained = not roles and not heard.of_other_things(heading) and not are_numbers(sample)
        coded = matching(sample, r"^[A-Z]{1,4}[-_ ]?[0-9]{0,3}$") > 0.9 and sample.str.len().max() > 1
        planned = any(kind_by_name(text) == "pm" for text in sample.unique())
        if (
            headed
            or (named > 0.3 and (planned or not heard.of_other_things(heading)))
            or (unexplained and guess.is_dated and (coded or guess.is_foreign))
        ):
            ranks[heading] = (-named, not headed, sample.nunique())
    return sorted(ranks, key=lambda heading: ranks[heading])


def find_work_type(guess: Roles) -> None:
    status = guess.samples.get(guess.columns.get("status", ""))
    if status is not None and guess.wants("event") and "status" not in guess.chosen:
        named = share_of([kind_by_name(text) in ("failure", "ignore") and not status_of(text) for text in status])
        if named >= 0.8:
            guess.give("event", [guess.take_back("status")], "assumed", "Its values say whether the machine stopped")
    found = type_candidates(guess)
    if found and guess.wants("event") and not {"breakdown", "plan"} & set(guess.columns):
        sample = guess.samples[found[0]]
        worded = names_work(sample) or heard.of_work_type(found[0])
        plain = are_flags(sample) or (worded and not heard.of_other_things(found[0]))
        guess.give("event", found, "assumed" if plain else "open", "Its codes may say which rows are failures")
    if "event" in guess.columns and guess.is_dated:
        guess.give("activity", guess.headed("activity"))
        second = [
            h
            for h in type_candidates(guess)
            if not (heard.of_other_things(h) or are_flags(guess.samples[h]))
            and (guess.is_foreign or share_of([kind_by_name(text) is not None for text in guess.samples[h]]) >= 0.5)
            and (guess.is_foreign or heard.of_type(h) or guess.suggested_by(h) or heard.of_activity(h))
        ]
        guess.give("activity", second, "assumed", "It also says what kind of work each row was")

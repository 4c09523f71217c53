"""What the overview says that takes models to work out, in a form that can be kept on disk."""

import datetime as dt
from contextlib import suppress

from reliability_core.advice.findings import ChangeOutAge, WorseAsset
from reliability_core.analysis import outlook
from reliability_core.analysis.analysis import Analysis
from reliability_core.analysis.budget import budget
from reliability_core.analysis.cache import fingerprint
from reliability_core.analysis.decisions import after_records, decision_if_any, first_day
from reliability_core.analysis.findings import findings
from reliability_core.analysis.plan import work_plan
from reliability_core.documents import Strict
from reliability_core.errors import InputError
from reliability_core.study.decisions import Decision
from reliability_core.study.digests import Digests
from reliability_core.wording.answer import joined
from reliability_core.wording.budget import budget_in_brief
from reliability_core.wording.findings import Card, cards, leading, others_note, overlap_note, why_no_change
from reliability_core.wording.plan import quarter_in_brief, week_in_brief


class Line(Strict):
    """One finding. It is about a `component`, an `asset`, or else the `subsystem`. A lead has no `decision`."""

    title: str
    grade: str
    worth: str
    range: str
    action: str
    is_lead: bool
    subsystem: str | None
    component: str | None
    asset: str | None
    decision: Decision | None


class Advice(Strict):
    """`keep` says why nothing should change, where the lines are only leads."""

    lines: tuple[Line, ...]
    keep: str
    note: str


class Coming(Strict):
    """A headline and its detail; empty where the records cannot give them."""

    headline: str = ""
    detail: str = ""


def _line(analysis: Analysis, card: Card) -> Line:
    finding, what = card.finding, card.finding.what
    return Line(
        title=card.title,
        grade=card.grade,
        worth=card.worth,
        range=card.range,
        action=card.action,
        is_lead=finding.is_lead,
        subsystem=finding.subsystem,
        component=what.component if isinstance(what, ChangeOutAge) else None,
        asset=what.asset if isinstance(what, WorseAsset) else None,
        decision=decision_if_any(analysis, finding, after_records(analysis)) if analysis.log.dated else None,
    )


def advice(analysis: Analysis, digests: Digests) -> Advice:
    """The few changes worth most. Their decisions are dated from the end of the records."""

    def worked_out() -> Advice:
        found = findings(analysis)
        shown = cards(found, analysis.settings.costs)
        lines = tuple(_line(analysis, card) for card in leading(shown))
        keep = why_no_change(found) if all(line.is_lead for line in lines) else ""
        return Advice(lines=lines, keep=keep, note=joined(overlap_note(found), others_note(shown)))

    return digests.get(Advice, fingerprint((analysis, analysis.settings.component)), worked_out)


def coming(analysis: Analysis, digests: Digests, today: dt.date) -> dict[str, Coming]:
    """This week's jobs, the quarter's failures and next year's components, by the address of the page for each."""
    start, settings = first_day(analysis, today) if analysis.log.dated else None, analysis.settings
    answers = {
        "plan": lambda: week_in_brief(work_plan(analysis, today)),
        "reliability": lambda: quarter_in_brief(outlook.quarter(analysis, analysis.subsystem)),
        "component_life": lambda: budget_in_brief(budget(analysis)),
    }

    def kept(address: str) -> Coming:
        def worked_out() -> Coming:
            with suppress(InputError):
                return Coming(**answers[address]()._asdict())
            return Coming()

        more = (start, start == today, settings.decisions, settings.workshop) if address == "plan" else ()
        return digests.get(Coming, fingerprint((address, analysis, more)), worked_out)

    return {address: one for address in answers if (one := kept(address)).headline}

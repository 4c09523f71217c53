"""The register of components, and the change-outs to come."""

import math
from collections.abc import Iterable

from reliability_core.advice import criteria
from reliability_core.advice.budget import Basis
from reliability_core.analysis.budget import Budget
from reliability_core.analysis.register import Tracked
from reliability_core.components.change_outs import ChangeOut
from reliability_core.components.edits import Correction
from reliability_core.components.forecast import TOTAL
from reliability_core.components.orders import Order
from reliability_core.components.register import Register
from reliability_core.wording.answer import Answer, joined
from reliability_core.wording.costs import money
from reliability_core.words import counted, day, listed, number, percent, quoted

FROM_GAPS = "No change-outs of a major component are named, so these lives are the times between failures."
BASES = {
    Basis.LIVES: "Its lives",
    Basis.FEW_LIVES: "Few lives",
    Basis.RATE: "Its past rate",
    Basis.TARGET: "Your target",
}
OUTCOMES = {"failure": "Failed", "planned": "Removed by plan", "in place": "In place", "unclear": "Side not named"}
LEFT_OUT = {
    "excluded": "You left it out",
    "too cheap": "Too cheap to have bought a unit",
    "not booked": "No cost booked, so perhaps never done",
    "no replacement named": "Dear, but names no change-out",
    "unclear component": "May be another component",
}


def budget_answer(found: Budget) -> Answer:
    """The next twelve months."""
    rows = found.next_year
    total, priced = rows.loc[TOTAL], rows.drop(TOTAL)["cost"].dropna()
    units = counted(round(total["units"]), "major change-out")
    spread = f"{total['units_low']:.0f} to {total['units_high']:.0f}"
    if priced.empty:
        return Answer(f"Expect about {units} in the year from {day(found.start)}.", f"Nine times in ten, {spread}.")
    mean, low, high = (money(total[name], found.currency, 2) for name in ("cost", "cost_low", "cost_high"))
    share = percent(priced.max() / (priced.sum() or 1))
    late = int(found.positions["past_target"].sum())
    return Answer(
        f"Budget about {mean} for {units} in the year from {day(found.start)}.",
        joined(
            f"Nine times in ten, it will be {low} to {high}.",
            f"Most past change-outs were on {found.dominant}: if it is unlike the others, this is too high."
            * bool(found.dominant),
            f"The largest share is for the {priced.idxmax()}: {share}." * (len(priced) > 1),
            f"{counted(late, 'unit')} {'is' if late == 1 else 'are'} past the target or mean life." * bool(late),
        ),
    )


def budget_in_brief(found: Budget) -> Answer:
    """For the overview."""
    total = found.next_year.loc[TOTAL]
    units, late = counted(round(total["units"]), "major change-out"), int(found.positions["past_target"].sum())
    if math.isnan(total["cost"]):
        return Answer(f"Next 12 months: {units}", f"{counted(late, 'unit')} past the target or mean life.")
    mean, low, high = (money(total[name], found.currency, 2) for name in ("cost", "cost_low", "cost_high"))
    return Answer(f"Next 12 months: {mean} in components", f"{units.capitalize()}; {low} to {high}.")


def budget_notes(found: Budget) -> list[str]:
    """What the forecast assumes and leaves out."""
    by = {basis: [name for name, line in found.lines.items() if line.basis is basis] for basis in Basis}
    unknown = int((~found.positions["age_known"]).sum())
    texts = {
        f"Few lives: under {criteria.FEWEST_LIVES} whole ones. The forecast also uses the first units, whose ages are "
        "unknown, and a usual shape of wear. Enter target lives if you have them.": by[Basis.FEW_LIVES],
        f"Change-outs of the {listed(by[Basis.RATE])} go on at their past rate: many name no position, or a few "
        "positions take most of them.": by[Basis.RATE],
        f"{counted(unknown, 'unit')} in place {'has' if unknown == 1 else 'have'} only a least age.": unknown,
        f"The cost leaves out the {listed(found.forecast.unpriced)}: none is on record.": found.forecast.unpriced,
        f"Not forecast, with no change-out on record and no target life: {listed(found.left_out)}.": found.left_out,
        "It takes today's practice, use and machines to go on, at the costs as booked, with no inflation. It leaves "
        "out repairs, and components that have not yet been changed twice.": True,
    }
    return [text for text, applies in texts.items() if applies]


def component_cautions(tracked: Tracked) -> list[str]:
    """What its fitted lives leave out, or may have wrong."""
    component = tracked.component
    first = sum(life.removed is not None and not life.start_known for life in component.lives)
    unplaced = sum(len(one.positions) > 1 for one in component.change_outs)
    doubted = sum(life.doubted and life.usable for life in component.lives)
    texts = {
        "The replacements are changed far more often than the first units were. A few hard positions, or poorer "
        "parts, may give these lives: they are not those of the whole fleet.": tracked.sooner_again,
        f"The fit leaves out {_lives(first)} of unknown start. If the machines were new when their records begin, say "
        "so under Register.": first,
        f"{counted(unplaced, 'change-out')} could be in more than one position, and the lives on either side are left "
        "out.": unplaced,
        f"{_lives(doubted).capitalize()} may hide a change-out: see the orders that were left out.": doubted,
        "No change-out names a position. If a machine has several and they are changed apart, these are the gaps "
        "between change-outs, and each unit lasts longer.": component.may_be_several,
    }
    return [text for text, applies in texts.items() if applies]


def _lives(count: int) -> str:
    return "1 life" if count == 1 else f"{count:,} lives"


def orders_text(orders: Iterable[Order]) -> str:
    """Each with its date, as one cell."""
    return " | ".join(f"{day(o.date) if o.date else number(o.age)}: {o.text or 'added by you'}" for o in orders)


def job_label(job: ChangeOut | Order, currency: str) -> str:
    """For a list to choose from."""
    orders = job.orders if isinstance(job, ChangeOut) else [job]
    return f"{job.asset}, {orders_text(orders[:1])}" + (f" ({money(job.cost, currency)})" if job.cost > 0 else "")


def unmatched_edits(found: Register) -> list[str]:
    """The user's corrections that no longer apply. They stay saved."""
    return [
        f"Your correction of {quoted(edit.orders[0].text)} on {edit.orders[0].asset} matches no order in view that "
        "names a component."
        if isinstance(edit, Correction)
        else f"Your entry for the {edit.component} on {edit.asset} lies outside the records, or names no one position."
        for edit in found.unmatched
    ]

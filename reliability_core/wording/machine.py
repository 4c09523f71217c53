"""One machine's story."""

import pandas as pd

from reliability_core.analysis.machine import Standing
from reliability_core.wording.answer import Answer, joined
from reliability_core.wording.plan import job_title
from reliability_core.words import chance, counted, day, listed, number


def against_fleet(asset: str, found: Standing) -> str:
    """Whether it fails more than its peers."""
    failures = (
        f"{counted(int(found.own['failures']), 'failure')} {'in its last year' if found.last_year else 'on record'}"
    )
    if found.fleet is None or not found.fleet["operating"]:
        return f"{asset} had {failures}. No other machine of its fleet ran then."
    usual = found.fleet["failures"] / found.fleet["operating"] * found.own["operating"]
    verdict = {1: "fails more often than", -1: "fails less often than", 0: "fails about as often as"}[found.fails]
    return f"{asset} {verdict} its fleet: {failures}, against {usual:,.0f} for the same running."


def risk_in_a_week(risks: pd.DataFrame, asset: str) -> str:
    """From `outlook.risks`. Empty for a machine that is not in service."""
    return joined(
        *(
            f"Its chance of a failure in the next week is {chance(row.week)}"
            + (f", most likely in {row.likeliest}." if row.likeliest else ".")
            for row in risks[risks["asset"] == asset].itertuples()
        )
    )


def machine_answer(asset: str, found: Standing, jobs: pd.DataFrame, units: pd.DataFrame, retired: bool) -> Answer:
    """`jobs` are its rows of the plan, and `units` of the budget's positions."""
    coming = "Its records stop before the others', so it may have been retired." * retired
    if len(jobs):
        job = jobs.loc[jobs["risk"].first_valid_index()] if jobs["risk"].notna().any() else jobs.iloc[0]
        when = f"on {day(job['date'])}" if pd.notna(job["date"]) else f"at {number(job['due_at'])}"
        coming = f"Next: {job_title(job)}, {'overdue and booked ' * int(job['overdue'])}{when}."
        if pd.notna(job["risk"]):
            coming += f" The chance of reaching it with no failure is {chance(1 - job['risk'])}."
    past = [f"{row.component} {row.position}".strip() for row in units.itertuples() if row.past_target]
    return Answer(against_fleet(asset, found), joined(coming, f"Past its life: {listed(past, 4)}." * bool(past)))

"""What to record better at source, judged from the cleaned log and the ledger."""

from collections import Counter

import numpy as np
import pandas as pd

from reliability_core.arrays import run_starts
from reliability_core.events import EventLog
from reliability_core.intake.job_text.keywords import OTHER
from reliability_core.intake.reading.reasons import Reason
from reliability_core.words import counted, listed, percent


def quality_advice(log: EventLog, counts: Counter[Reason | str]) -> tuple[str, ...]:
    """`counts` has the number of source rows for each of the ledger's reasons and remarks."""
    frame, advice = log.frame, []
    failures = frame.loc[frame["event"] == "failure", ["subsystem", "downtime", "cost", "timestamp"]]
    if not log.entry_age_known:
        advice.append(
            "Record the hour meter on every order, or add a file of readings. Calendar time stands in for running "
            "time, and the assets' real ages are unknown."
        )
    if len(failures) and (failures["timestamp"] == failures["timestamp"].dt.normalize()).all():
        advice.append(
            "Record times as well as dates. Orders on one day cannot be put in order, or told from one breakdown."
        )
    if not log.has_pms:
        advice.append(
            "Include routine services in the export. Without them, the data cannot say what a service gives back."
        )
    for column, unlocks in (("downtime", "Availability and repair times"), ("cost", "Cost figures and savings")):
        missing = float((failures[column].fillna(0) == 0).mean()) if len(failures) else 0.0
        if missing > 0.1:
            advice.append(f"Record the {column} of every repair: {percent(missing)} have none. {unlocks} rest on it.")
    unplaced = float((failures["subsystem"] == OTHER).mean()) if len(failures) else 0.0
    if unplaced > 0.1:
        advice.append(
            f"Name the component in the job text or in a column: {percent(unplaced)} of failures are under Other."
        )
    if slips := counts[Reason.METER_TYPO] + counts[Reason.METER_STALL]:
        advice.append(f"Check meter readings as they are typed: {slips:,} did not fit.")
    repeats = counts[Reason.DUPLICATE] + counts[Reason.SAME_STOPPAGE]
    if repeats > 0.05 * len(failures) > 0:
        advice.append(f"Raise one order for one breakdown: {counted(repeats, 'row')} repeated another.")
    if quiet := _long_silences(log):
        advice.append(
            f"Check for missing records or parked machines: {listed(quiet)} had a silence over 30 times the usual gap, "
            "counted here as running time."
        )
    return tuple(advice)


def _long_silences(log: EventLog) -> list[str]:
    codes, assets = pd.factorize(log.frame["asset"])
    gaps = log.frame["age"].diff().mask(run_starts(codes))
    summary = gaps.where(gaps > 0).groupby(codes).agg(["max", "mean"])
    return assets[np.asarray(summary["max"] > 30 * summary["mean"])].tolist()

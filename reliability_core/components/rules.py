"""The thresholds that a register is built with."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Rules:
    """Each is the criterion of the same name in `advice/criteria.py`, which says what it means."""

    labour_cost: float
    minor_cost: float
    full_cost: float
    never_repaired: tuple[float, int]
    same_job: tuple[float, float]
    same_job_loosely: tuple[float, float]
    nearly_new: float
    side_named: float
    dear_order: float
    major: tuple[float, float, int]
    major_share: float
    level: float

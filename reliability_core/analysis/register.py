"""What is in each machine, since when, and how long did the units before it last?"""

from reliability_core.advice import criteria
from reliability_core.analysis.analysis import Analysis
from reliability_core.components.edits import Edits
from reliability_core.components.register import Register, register_of
from reliability_core.components.rules import Rules

RULES = Rules(
    labour_cost=criteria.LABOUR_COST,
    minor_cost=criteria.MINOR_COST,
    full_cost=criteria.FULL_COST,
    never_repaired=criteria.NEVER_REPAIRED,
    same_job=criteria.SAME_JOB,
    same_job_loosely=criteria.SAME_JOB_LOOSELY,
    nearly_new=criteria.NEARLY_NEW,
    side_named=criteria.SIDE_NAMED,
    dear_order=criteria.DEAR_ORDER,
    major=criteria.MAJOR,
    major_share=criteria.MAJOR_SHARE,
    level=criteria.LEVEL,
)


def register(analysis: Analysis, edits: Edits | None = None) -> Register:
    """The components of the selected machines and period, in every subsystem, with their change-outs and lives."""
    return analysis.cache.get(register_of, analysis.log, edits or Edits(), RULES)

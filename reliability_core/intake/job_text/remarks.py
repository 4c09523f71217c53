"""What a register of components needs to know of a job's text, and of a component's name."""

from functools import lru_cache

from reliability_core.intake.job_text.jobs import read_job
from reliability_core.intake.job_text.lexicon import ENGLISH, entries_of, vocabulary_file
from reliability_core.intake.job_text.names import WHOLE_NAMES
from reliability_core.intake.reading.text import Vocabulary

_FILE = vocabulary_file(ENGLISH)
says_renewed, says_off_machine, says_planned, says_warranty = (
    Vocabulary(_FILE["remarks"][name]) for name in ("renewed", "off_machine", "planned", "warranty")
)
ALIKE = {other: name for name, *others in entries_of(_FILE["register"]["alike"]) for other in others}
_INTERNAL_PARTS, STRUCTURES, USUALLY_SEVERAL = (
    frozenset(name for name, *_ in entries_of(_FILE["register"][key])) for key in ("internal", "structures", "several")
)


@lru_cache(maxsize=2**14)
def has_a_life(component: str) -> bool:
    """False for no name, for a system, and for a hose, a filter, an oil and the like."""
    return bool(component) and read_job(f"replace {component}").kind not in ("small", "fluids", "qualifiers")


def unit_around(component: str) -> str:
    """The unit that a part is inside: "boom cylinder" for its rod or its gland seal. Else nothing."""
    words = component.split()
    owners = (" ".join(words[:size]) for size in range(len(words) - 1, 0, -1) if words[-1] in _INTERNAL_PARTS)
    named = ((owner, read_job(owner)) for owner in owners if read_job(component).kind not in WHOLE_NAMES)
    return next((owner for owner, job in named if job.kind in WHOLE_NAMES and job.component == owner), "")


def is_assembly(component: str) -> bool:
    """Whether it is one of the large units, such as an engine or a final drive."""
    return read_job(component).kind == "assemblies"

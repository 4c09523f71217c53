"""What was understood of a file and what is still open, as the commands show it: each answer with its flag."""

import os
import shlex
import subprocess
from collections.abc import Iterable, Sequence
from typing import Any

from reliability_core.analysis.sites import fleet_totals
from reliability_core.errors import InputError
from reliability_core.intake.lives.endings import ENDINGS
from reliability_core.intake.meaning.columns.unused import LOOKS
from reliability_core.intake.meaning.plausibility import Oddity
from reliability_core.intake.meaning.questions import Meaning
from reliability_core.intake.pipeline import Reading
from reliability_core.intake.recipe import Place, Recipe
from reliability_core.wording.reading import rows_accounted, what_it_holds
from reliability_core.words import counted, listed, quoted

PLAIN_SETTINGS = ("date_order", "decimal", "duration_unit", "age_unit", "hours_per_day", "encoding", "zero_costs")
"""The keys of a recipe that have a flag of the same name."""
_RENAMED = {
    "columns": "map",
    "kinds": "kind",
    "uses": "use",
    "rules_off": "skip-rule",
    "conditions": "condition",
    "coefficients": "coefficient",
}


def _needs_set(setting: str) -> bool:
    return setting in Recipe.model_fields and setting not in (*PLAIN_SETTINGS, *_RENAMED)


def flag_of(setting: str) -> str:
    """What a user types for a setting, before its value: "--date-order", or "--set fleets" with no flag for it."""
    return f"--set {setting}" if _needs_set(setting) else f"--{_RENAMED.get(setting, setting.replace('_', '-'))}"


def _arguments(place: Place, value: str) -> list[str]:
    if _needs_set(place[0]):
        return ["--set", f"{'.'.join(place)}={value}"]
    return [flag_of(place[0]), "=".join([*place[1:], value])]


def _typed(answers: Iterable[tuple[Place, str]]) -> str:
    arguments = [part for answer in answers for part in _arguments(*answer)]
    return subprocess.list2cmdline(arguments) if os.name == "nt" else shlex.join(arguments)


def _likeliest(questions: Sequence[Meaning]) -> str:
    return _typed((meaning.place, meaning.value) for meaning in questions)


def _choices(meaning: Meaning) -> str:
    if meaning.is_type and meaning.options.get("end") == ENDINGS["end"]:
        return "Use --kind VALUE=failure|replacement|end|ignore: replacement is a planned removal, end still running."
    if meaning.place[0] == "uses" and "lives" in meaning.options:
        return "Use --use TABLE=lives if each row is the life of one component."
    if meaning.is_type:
        return "Use --kind VALUE=failure|defect|pm|replacement|ignore."
    if meaning.place[0] == "columns":
        headings = listed((quoted(heading) for heading in meaning.options if heading), 30)
        return f"Use --map {meaning.name}=COLUMN, or --map {meaning.name}= for none. The columns are {headings}."
    if meaning.place[0] == "uses":
        return "Use --use TABLE=failures|services|ignore, or work to tell the rows apart by their job text."
    return f"Add {' or '.join(_typed([(meaning.place, value)]) for value in meaning.options)}."


def _with_examples(meaning: Meaning) -> str:
    rows = f" It has {counted(meaning.rows, 'row')}." if meaning.rows else ""
    return rows + (f" For example: {'; '.join(map(quoted, meaning.examples))}." if meaning.examples else "")


def asking(questions: Sequence[Meaning]) -> str:
    """The open questions as one message, whose last line is the flags for the likeliest answers."""
    lines = [f"The file leaves {counted(len(questions), 'question')} open."]
    lines += [f"{i}. {meaning.question}{_with_examples(meaning)}" for i, meaning in enumerate(questions, 1)]
    lines += dict.fromkeys(map(_choices, questions))
    return "\n".join(
        [*lines, "These are the likeliest answers. Check each, and add them to the command:", _likeliest(questions)]
    )


def assumption(meaning: Meaning) -> str:
    """A note that states what was assumed, and the flag that confirms or changes it."""
    flag = f"--set {'.'.join(meaning.place)}=..." if _needs_set(meaning.place[0]) else flag_of(meaning.place[0])
    return f"{meaning.statement} Confirm or change it with {flag}."


def warning(oddity: Oddity) -> str:
    """What looks wrong, with the flags of its fixes. A fix of four answers or more is too long to offer."""
    lines = [_typed(fix.answers) for fix in oddity.fixes if len(fix.answers) < 4]
    return oddity.text + (f" Try {' or '.join(lines)}." if lines else "")


def understood(reading: Reading) -> dict[str, Any]:
    """The JSON of `minerel read`. With questions open, the figures rest on the likeliest answers."""
    outcome, first = reading.outcome, (reading.work or reading.tables)[0]
    content: dict[str, Any] = {
        "columns": first.columns,
        "unused": list(dict.fromkeys(heading for one in reading.work for heading in one.spare)),
        "kinds": {meaning.name: meaning.value for meaning in reading.types},
        "questions": [
            {
                "question": meaning.question,
                "suggestion": meaning.value,
                "options": list(meaning.options),
                "flag": _arguments(meaning.place, meaning.value),
                "examples": meaning.examples,
            }
            for meaning in reading.questions
        ],
        "flags": _likeliest(reading.questions),
        "tables": {
            one.table.name: {"use": one.use, "rows": len(one.table.cells), "columns": one.columns}
            for one in reading.tables
        },
        "looks_like": {unused.heading: unused.role for one in reading.work for unused in one.unused if unused.role},
        "meanings": [
            {"place": meaning.place, "value": meaning.value, "certainty": meaning.certainty, "reason": meaning.reason}
            for meaning in reading.meanings
        ],
    }
    if isinstance(outcome, InputError):
        return content | {"summary": None, "fleets": {}, "warnings": [str(outcome)]}
    fleets = fleet_totals(outcome.log).to_dict("index")
    return content | {"summary": str(what_it_holds(outcome.log)), "fleets": fleets, "warnings": outcome.warnings}


def described(reading: Reading) -> str:
    """The text of `minerel read`. With questions open, the figures rest on the likeliest answers."""
    outcome = reading.outcome
    parts = [
        str(outcome) if isinstance(outcome, InputError) else f"{what_it_holds(outcome.log)} {rows_accounted(outcome)}"
    ]
    for one in reading.tables:
        lines = [f"{one.table.name}: {one.use}", *(f"  {role}: {quoted(h)}" for role, h in one.columns.items())]
        unused = [quoted(u.heading) + (f" (looks like {LOOKS[u.role]})" if u.role else "") for u in one.unused]
        parts.append("\n".join([*lines, *([f"  not used: {listed(unused, 40)}"] if unused else [])]))
    lines = [f"  {quoted(t.name)}: {t.value} ({t.certainty}). {t.reason}.{_with_examples(t)}" for t in reading.types]
    parts += ["\n".join(["Work types", *lines])] if lines else []
    if reading.questions:
        parts[0] = f"On the likeliest answers: {parts[0]}"
        parts.append(asking(reading.questions))
    return "\n\n".join(parts)

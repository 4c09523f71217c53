"""What was understood of a file and what is still open, as the commands show it: each answer with its flag."""

import os
import shlex
import subprocess
from collections.abc import Sequence
from typing import Any

from reliability_core.analysis.sites import fleet_totals
from reliability_core.errors import InputError
from reliability_core.intake.meaning.columns.unused import LOOKS
from reliability_core.intake.meaning.plausibility import Oddity
from reliability_core.intake.meaning.questions import Meaning
from reliability_core.intake.pipeline import Reading
from reliability_core.intake.recipe import Place
from reliability_core.wording.reading import rows_accounted, what_it_holds
from reliability_core.words import counted, listed, quoted

_TABLE_FLAGS = {"columns": "--map", "kinds": "--kind", "uses": "--use"}
_PLAIN_FLAGS = ("date_order", "decimal", "duration_unit", "encoding", "zero_costs")


def flag_for(place: Place, value: str) -> list[str]:
    """The arguments that give this answer."""
    if place[0] in _TABLE_FLAGS:
        return [_TABLE_FLAGS[place[0]], f"{place[1]}={value}"]
    return (
        [f"--{place[0].replace('_', '-')}", value]
        if place[0] in _PLAIN_FLAGS
        else ["--set", f"{'.'.join(place)}={value}"]
    )


def _typed(arguments: Sequence[str]) -> str:
    return subprocess.list2cmdline(arguments) if os.name == "nt" else shlex.join(arguments)


def flags_line(questions: Sequence[Meaning]) -> str:
    return _typed([part for meaning in questions for part in flag_for(meaning.place, meaning.value)])


def _choices(meaning: Meaning) -> str:
    if meaning.place[0] == "kinds":
        return "Use --kind VALUE=failure|defect|pm|replacement|ignore."
    if meaning.place[0] == "columns":
        headings = listed((quoted(heading) for heading in meaning.options if heading), 30)
        return f"Use --map {meaning.name}=COLUMN, or --map {meaning.name}= for none. The columns are {headings}."
    if meaning.place[0] == "uses":
        return "Use --use TABLE=failures|services|ignore, or work to tell the rows apart by their job text."
    return f"Add {' or '.join(_typed(flag_for(meaning.place, value)) for value in meaning.options)}."


def _with_examples(meaning: Meaning) -> str:
    rows = f" It has {counted(meaning.rows, 'row')}." if meaning.rows else ""
    return rows + (f" For example: {'; '.join(map(quoted, meaning.examples))}." if meaning.examples else "")


def asking(questions: Sequence[Meaning]) -> str:
    lines = [f"The file leaves {counted(len(questions), 'question')} open."]
    lines += [f"{i}. {meaning.question}{_with_examples(meaning)}" for i, meaning in enumerate(questions, 1)]
    lines += dict.fromkeys(map(_choices, questions))
    return "\n".join(
        [*lines, "These are the likeliest answers. Check each, and add them to the command:", flags_line(questions)]
    )


def assumption(meaning: Meaning) -> str:
    flag = flag_for(meaning.place, "")
    return f"{meaning.statement} Confirm or change it with {' '.join(flag) + '...' if flag[0] == '--set' else flag[0]}."


def warning(oddity: Oddity) -> str:
    lines = [
        _typed([part for answer in fix.answers for part in flag_for(*answer)])
        for fix in oddity.fixes
        if len(fix.answers) < 4
    ]
    return oddity.text + (f" Try {' or '.join(lines)}." if lines else "")


def understood(reading: Reading) -> dict[str, Any]:
    """The JSON of `minerel read`. With questions open, the figures rest on the likeliest answers."""
    outcome, first = reading.outcome, (reading.work or reading.tables)[0]
    content: dict[str, Any] = {
        "columns": first.columns,
        "unused": list(dict.fromkeys(heading for one in reading.work for heading in one.spare)),
        "kinds": {meaning.name: meaning.value for meaning in reading.meanings if meaning.place[0] == "kinds"},
        "questions": [
            {
                "question": meaning.question,
                "suggestion": meaning.value,
                "options": list(meaning.options),
                "flag": flag_for(meaning.place, meaning.value),
                "examples": meaning.examples,
            }
            for meaning in reading.questions
        ],
        "flags": flags_line(reading.questions),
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
    return content | {"summary": what_it_holds(outcome.log), "fleets": fleets, "warnings": outcome.warnings}


def described(reading: Reading) -> str:
    outcome = reading.outcome
    parts = [
        str(outcome) if isinstance(outcome, InputError) else f"{what_it_holds(outcome.log)} {rows_accounted(outcome)}"
    ]
    for one in reading.tables:
        lines = [f"{one.table.name}: {one.use}", *(f"  {role}: {quoted(h)}" for role, h in one.columns.items())]
        unused = [quoted(own.heading) + (f" (looks like {LOOKS[own.role]})" if own.role else "") for own in one.unused]
        parts.append("\n".join([*lines, *([f"  not used: {listed(unused, 40)}"] if unused else [])]))
    types = [meaning for meaning in reading.meanings if meaning.place[0] == "kinds"]
    lines = [f"  {quoted(t.name)}: {t.value} ({t.certainty}). {t.reason}.{_with_examples(t)}" for t in types]
    parts += ["\n".join(["Work types", *lines])] if lines else []
    if reading.questions:
        parts[0] = f"On the likeliest answers: {parts[0]}"
        parts.append(asking(reading.questions))
    return "\n\n".join(parts)

"""What saved files have in common: a version, no unknown keys, and errors that name the field."""

import json
import re
from collections.abc import Mapping
from typing import Any, Self, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError

from reliability_core.errors import DocumentError, InputError
from reliability_core.words import quoted


class Strict(BaseModel):
    """A frozen document that refuses unknown keys, infinities and NaN."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    def changed(self, **fields: Any) -> Self:
        """A checked copy with some fields replaced."""
        return checked(type(self), dict(self) | fields, re.sub(r"(?<=.)(?=[A-Z])", " ", type(self).__name__).lower())


Document = TypeVar("Document", bound=BaseModel)


def checked(kind: type[Document], content: Mapping[str, Any], noun: str) -> Document:
    """The content as a `kind`. Raises `DocumentError` for one fault only: an unknown key, if there is any."""
    try:
        return kind.model_validate(content)
    except ValidationError as error:
        errors = error.errors()
        first = next((e for e in errors if e["type"] == "extra_forbidden"), errors[0])
        field = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in first["loc"]).lstrip(".")
        if first["type"] == "extra_forbidden":
            raise DocumentError(f"The {noun} has an unknown key, {field}. Check its spelling, or remove it.") from error
        if first["type"] == "missing":
            raise DocumentError(f"In the {noun}, {field} is missing. Fill it in.") from error
        problem = str(first["ctx"]["error"] if first["type"] == "value_error" else first["msg"]).rstrip(".")
        value = "" if isinstance(first["input"], dict | list | tuple) else f", not {quoted(first['input'])}"
        raise DocumentError(f"{problem}{value}.", f"In the {noun}{f', {field}' if field else ''}: ") from error


def refuse_newer(content: Mapping[str, Any], noun: str, version: int) -> None:
    """Raises `InputError` if the content's format is later than `version`. One that states none passes."""
    found = content.get("version")
    if isinstance(found, int) and found > version:
        raise InputError(f"This {noun} has format version {found}, from a newer MineRel. Update MineRel to open it.")


def versioned_json(data: bytes | str, noun: str, version: int) -> dict[str, Any]:
    """The content of a JSON file of the format that `noun` names. Only its format and version are checked."""
    try:
        content = json.loads(data)
    except (ValueError, RecursionError) as error:
        where = f" at line {error.lineno}" if isinstance(error, json.JSONDecodeError) else ""
        raise InputError(
            f"This {noun} is damaged, or is not a {noun} at all: it is not valid JSON in UTF-8{where}. Mend that, or "
            "save it again from MineRel."
        ) from error
    if not isinstance(content, dict) or content.get("format") != f"minerel-{noun}":
        raise InputError(f'This is not a MineRel {noun}: it lacks "format": "minerel-{noun}".')
    refuse_newer(content, noun, version)
    return content

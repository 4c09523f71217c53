"""The exceptions that users are meant to see."""

import re


class InputError(ValueError):
    """The input cannot be used. The message names the cause and the way out, in plain words."""


class SettingError(InputError):
    """One setting has a bad value. A door puts its own name for the setting in front of `problem`."""

    def __init__(self, setting: str, problem: str) -> None:
        super().__init__(setting + problem)
        self.setting, self.problem = setting, problem


class DocumentError(InputError):
    """A recipe, a study or a scenario is not valid. `problem` says what is wrong, for a caller that says where."""

    def __init__(self, problem: str, where: str = "") -> None:
        super().__init__(where + problem)
        self.problem = problem


def without_flags(message: object) -> str:
    """A message without the command's flags, which stand in brackets, for a page or the API."""
    return re.sub(r" \(--[^)]*\)", "", str(message))

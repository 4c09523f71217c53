"""The reasons given for a row's fate that a later step acts on. Any other reason is plain text, and only shown."""

from enum import Enum


class Reason(Enum):
    HEADINGS = "Headings"
    TITLE = "Title above the headings"
    NOTE = "Note or page title"
    OVERFLOW = "More cells than headings, so its values may have shifted"
    NO_ASSET = "No asset"
    NO_DATE = "No date"
    IMPOSSIBLE_DATE = "Impossible date"
    FUTURE_DATE = "Date in the future"
    DUPLICATE = "Duplicate row"
    SAME_STOPPAGE = "Another order for the same stoppage"
    METER_TYPO = "Its meter reading does not fit its neighbours, so its age was interpolated"
    METER_STALL = "Its meter reading repeats an older one, so its age was interpolated"
    METER_RESET = "The meter was reset or replaced here, so later readings were carried on from the old one"

    def __str__(self) -> str:
        return self.value

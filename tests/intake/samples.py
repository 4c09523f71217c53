"""Small exports, and views of what was read from them, for the tests of the intake."""

import csv
import io

from reliability_core.intake.pipeline import understand
from reliability_core.intake.reading.tables import Source, read_tables
from reliability_core.intake.recipe import Recipe

HEAD = ["Equipment", "Start date", "Work type", "Description", "Downtime (h)", "Cost"]
ROWS = [
    ["007", "2024-01-13 06:30", "CM", "Fuga hidráulica, cañería", "3.5", "1250.5"],
    ["007", "2024-02-01 07:00", "PM", "500 HR SERVICE", "6", "2400"],
    ["012", "2024-02-20 22:15", "CM", 'Tyre 24" | blown; again', "2", "21000"],
    ["012", "2024-03-05 01:00", "CM", "Engine overheating", "12.25", "800"],
]


def delimited(rows, separator=",", ending="\n"):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=ending).writerows(rows)
    return text.getvalue()


CLEAN = delimited([HEAD, *ROWS])


def table(headings, *rows):
    """Rows that follow a machine and a date."""
    return "\n".join(
        [headings, *(f"T{i % 2 + 1},2024-{1 + i // 16:02}-{13 + i % 16},{row}" for i, row in enumerate(rows))]
    )


def reading(text, name="export.csv", **recipe):
    data = text if isinstance(text, bytes) else text.encode()
    return understand(read_tables([Source(name, data)], recipe.get("encoding")), Recipe(**recipe))


def asked(text, name="export.csv"):
    return {meaning.place: meaning.value for meaning in reading(text, name).questions}


def jobs(intake, *columns):
    frame = intake.log.frame
    return frame.loc[~frame["event"].isin(["start", "end"]), list(columns)].fillna(-1).to_numpy().tolist()


def reasons(intake):
    return dict(intake.ledger.query("reason not in ('', 'Headings')")[["row", "reason"]].to_numpy())

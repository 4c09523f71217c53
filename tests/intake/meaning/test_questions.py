"""What raises a question, and what must not."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from intake.samples import asked, reading, table
from plain import read

from reliability_core.errors import InputError
from reliability_core.intake.pipeline import understand
from reliability_core.intake.reading.tables import Source, read_tables


@pytest.mark.parametrize(
    ("text", "name", "question"),
    [
        (table("Unit,Date,Job", "Hose burst", "Lavado de equipo", "No start"), "a.csv", ("uses", "a.csv")),
        (table("Unit,Date,Job", "Annual inspection", "Replace filters", "Top up"), "a.csv", ("uses", "a.csv")),
        (table("Unit,Date,Part", "pump", "fan"), "Preventivos 2024.csv", ("uses", "Preventivos 2024.csv")),
        (table("Unit,Date,Next service", "250", "500"), "a.csv", ("uses", "a.csv")),
        (table("Unit,Date,Alarm text", "Oil low", "Fan fault"), "a.csv", ("uses", "a.csv")),
        (table("Unit,Date,Text", "Pump running", "Level low"), "a.csv", ("uses", "a.csv")),
        (table("Reg.,Date,Equipment,Type", *["Hilux,CM"] * 4), "a.csv", ("columns", "asset")),
        (
            "Functional Loc.,Date,Type\n10/20/101,2024-01-13,CM\n10/20/101/5,2024-01-14,CM\n",
            "a.csv",
            ("machine_level",),
        ),
        (table("Unit,Date,Klasse", "Z1", "Z2", "Z1", "Z1"), "a.csv", ("columns", "event")),
        (table("Unit,Date,Type,Hours", "CM,2.5", "CM,4"), "a.csv", ("columns", "downtime")),
        (table("ლუწი,როდის,რაობა", "ერთი", "ორი", "ერთი", "ერთი"), "a.csv", ("columns", "event")),
    ],
)
@pytest.mark.slow
def test_what_speaks_against_a_guess_raises_a_question(text, name, question):
    assert question in asked(text, name)


@pytest.mark.parametrize(
    "text",
    [
        table("Unit,Date,Fault,Shift,Crew", "Hose burst,Day,A", "Tyre,Night,B", "No start,Day,A", "Horn,Day,B"),
        table("Unit,Date,Description", "Hose burst", "500 HR SERVICE", "Engine overheating", "Install new pump"),
        table("Unit,Date,Failure type,Labour hours", "Electrical,2.5", "Mechanical,4", "Electrical,1", "Electrical,2"),
        table("Unit,Date,Type,Payload", "CM,21.5", "PM,20", "CM,22", "CM,19"),
    ],
)
def test_harmless_columns_and_texts_raise_none(text):
    assert read(text).log.failures == 4 - ("SERVICE" in text or "PM," in text)


HEADINGS = """Unit,Equipment,Date,Fin,Hora,Type,Breakdown,Activity,Plan,Status,Job,Hrs,Cost,Year,Month,Day,
Functional Loc.,Created on,Basic start,Planned,Downtime,SMU,Fleet,型,x""".replace("\n", "").split(",")
COLUMNS = [
    ["T1", "T2", "M-HT01-ENG", ""],
    ["2024-01-13", "2024-02-14 08:00", "01/02/2024", ""],
    ["08:00", "23:30", ""],
    ["CM", "PM", "Z1", "Wash", "PS 12750", ""],
    ["X", "", "No"],
    ["REL", "TECO", ""],
    ["0", "1", "12", "2024", "2.5", ""],
    ["Dump truck", "Pump"],
    [""],
]


@st.composite
def odd_tables(draw):
    headings = draw(st.lists(st.sampled_from(HEADINGS), min_size=2, max_size=8))
    pools = [draw(st.sampled_from(COLUMNS)) for _ in headings]
    rows = draw(st.lists(st.tuples(*map(st.sampled_from, pools)), min_size=1, max_size=12))
    start = draw(st.sampled_from([("", ""), ("Asset,Date,", "A,2024-01-15,")]))
    return "\n".join([start[0] + ",".join(headings), *(start[1] + ",".join(row) for row in rows)])


@pytest.mark.slow
@settings(max_examples=60)
@given(odd_tables(), st.booleans())
def test_any_table_gives_a_plain_error_or_a_reading_that_one_confirmation_settles(text, old):
    try:
        guessed = reading(text, keeps_guesses=old)
    except InputError:
        return
    if not old and not isinstance(guessed.outcome, InputError):
        confirmed = understand(read_tables([Source("export.csv", text.encode())]), guessed.confirmed())
        assert confirmed.questions == []
        assert confirmed.outcome.log.fingerprint == guessed.outcome.log.fingerprint

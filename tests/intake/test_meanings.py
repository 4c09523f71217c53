"""Each kind of misreading in other words and languages; and the files that must still need no question."""

import io
import zipfile
from contextlib import suppress

import pandas as pd
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st
from plain import read
from test_intake import jobs, reasons

from reliability_core.errors import InputError
from reliability_core.intake.meaning.locations import split_locations
from reliability_core.intake.meaning.questions import OpenQuestions
from reliability_core.intake.meaning.type_names import guess_by_name
from reliability_core.intake.pipeline import read_export, understand
from reliability_core.intake.reading.archives import Squeeze
from reliability_core.intake.reading.tables import Source, read_tables
from reliability_core.intake.recipe import Recipe


def reading(text, name="export.csv", **recipe):
    data = text if isinstance(text, bytes) else text.encode()
    return understand(read_tables([Source(name, data)], recipe.get("encoding")), Recipe(**recipe))


def asked(text, name="export.csv"):
    return {meaning.place: meaning.value for meaning in reading(text, name).questions}


def table(headings, *rows):
    """Rows that follow a machine and a date."""
    return "\n".join(
        [headings, *(f"T{i % 2 + 1},2024-{1 + i // 16:02}-{13 + i % 16},{row}" for i, row in enumerate(rows))]
    )


@pytest.mark.parametrize(
    ("name", "kind", "certainty"),
    [
        ("Unplanned maintenance", "failure", "sure"),
        ("Mantención no programada", "failure", "sure"),
        ("Аварийный ремонт", "failure", "sure"),
        ("PM02 Correctivo", "failure", "sure"),
        ("Breakdown on night shift", "failure", "assumed"),
        ("Planned change-out", "replacement", "sure"),
        ("Planned repair", "defect", "assumed"),
        ("Scheduled break", "ignore", "assumed"),
        ("Parada operacional no programada", "ignore", "assumed"),
        ("Shift change", "ignore", "sure"),
        ("Process failure", "failure", "open"),
        ("Unscheduled dewatering", "failure", "open"),
        ("Operator damage", "ignore", "open"),
        ("Waiting on mechanic", "ignore", "open"),
    ],
)
def test_one_word_in_a_longer_name_is_only_a_suggestion(name, kind, certainty):
    assert guess_by_name(name)[:2] == (kind, certainty)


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


@pytest.mark.slow
def test_the_marks_on_an_order_qualify_its_type():
    text = table(
        "Equipo,Fecha,Clase de orden,Clase de actividad,Parada,Plan de mantenimiento",
        "Correctivo,Reparación,X,",
        "Correctivo,Reparación,,",
        "Correctivo,Mejora,,",
        "Correctivo,Inspección,,",
        "Correctivo,Reparación,,77",
        "Avería,Reparación,,",
    )
    kinds = {row: kind for kind, row in jobs(read(text), "event", "source_rows")}
    assert kinds == {"2": "failure", "3": "defect", "5": "pm", "6": "pm", "7": "failure"}
    assert read(text, kinds={"Correctivo (no breakdown mark)": "failure"}).log.failures == 3
    assert read(read(text).log.to_csv()).log.fingerprint == read(text).log.fingerprint


@pytest.mark.parametrize("heading", ["Action", "Found during", "Activity type"])
def test_what_was_done_about_a_breakdown_does_not_undo_it(heading):
    text = table(
        f"Unit,Date,Type,{heading}", "Breakdown,Clean", "Breakdown,Inspection", "Breakdown,Repair", "PM,Service"
    )
    assert read(text).log.failures == 3


@pytest.mark.parametrize(
    ("heading", "done", "not_done"),
    [("Cancelled", "", "Yes"), ("Done?", "Y", "N"), ("Status", "Закрыт", "Отменен"), ("Sys Status", "TECO", "REL PRC")],
)
def test_a_status_in_another_shape(heading, done, not_done):
    assert read(table(f"Unit,Date,Type,{heading}", f"CM,{done}", f"CM,{not_done}", f"CM,{done}")).log.failures == 2


@pytest.mark.slow
def test_an_unknown_status_counts_as_done_and_says_so():
    text = table("Unit,Date,Type,Status", "CM,Closed", "CM,Parked")
    assert read(text).warnings == [
        'The status "Parked" was taken to be work that was done. It is no status that is known here.'
    ]
    assert (read(text).log.failures, read(text, statuses={"Parked": "not_done"}).log.failures) == (2, 1)


def test_units_beside_the_amounts():
    text = table("Unit,Date,Type,Downtime,Unit of time,Cost (k$)", "CM,90,MIN,2", "CM,2,DAY,0.5")
    assert jobs(read(text), "downtime", "cost") == [[1.5, 2000], [48, 500]]


def test_a_mark_that_is_seldom_set_is_asked_about():
    text = table("Unit,Date,Type,Breakdown", "CM,X", *["CM,"] * 19)
    assert asked(text) == {("kinds", "CM (no breakdown mark)"): "defect"}


def test_a_yes_or_no_under_planned_is_the_work_type():
    assert jobs(read(table("Unit,Date,Planned?", "Yes", "No", "No")), "asset", "event") == [
        ["T1", "pm"],
        ["T1", "failure"],
        ["T2", "failure"],
    ]


def test_a_status_that_never_has_an_actual_date_is_not_done_in_any_language():
    intake = read(
        "Asset,Type,Status,Basic start,Act. start date\nA,CM,Valmis,2024-01-13,2024-01-14\nA,CM,Avoin,2024-01-20,\n"
        "A,CM,Valmis,2024-01-22,\nA,CM,REL,2024-01-24,2024-01-25\n"
    )
    assert reasons(intake) == {3: "Order open, with no work confirmed"}
    assert [stamp.day for _, stamp in jobs(intake, "asset", "timestamp")] == [14, 22, 25]


def test_orders_planned_past_the_day_of_export_are_left_out():
    rows = "".join(f"A,CM,2024-01-{13 + i},2024-{month}-14\n" for i, month in enumerate(["01", "02", "06", "09"]))
    text = "Asset,Type,Created on,Basic start\n" + rows
    assert reasons(read(text)) == {4: "Dated after the export", 5: "Dated after the export"}
    assert read(text, after_export="done").log.failures == 4


@pytest.mark.parametrize(
    ("names", "machines"),
    [
        ("1000-MIN-CA101-MOT 1000-MIN-CA101 1000-MIN-CA102-FRE-01", "1000-MIN-CA101 1000-MIN-CA101 1000-MIN-CA102"),
        ("PIT2.DT-07.ENG PIT2.DT-08.XMSN", "PIT2.DT-07 PIT2.DT-08"),
        ("PL1-CV001-MTR01 PL1-CV001-GBX01", "PL1-CV001 PL1-CV001"),
        ("PLANT-AREA1-PMP01 PLANT-AREA2-PMP01", "PLANT-AREA1-PMP01 PLANT-AREA2-PMP01"),
        ("MILL-PU01-A MILL-PU01-B MINE-HAUL", "MILL-PU01-A MILL-PU01-B MINE-HAUL"),
    ],
)
def test_a_location_is_cut_at_its_machine(names, machines):
    assert [machine for machine, _ in split_locations(names.split(), "auto", True).values()] == machines.split()


@pytest.mark.parametrize(
    ("readings", "tiers"),
    [
        ("7500 7750 8000 8250 9000", "500 250 2000 250 1000"),
        ("6300 6600 6900 7200", "300 600 300 2400"),
        ("250 500 250 1000 250 500 250 3000", "250 500 250 1000 250 500 250 3000"),
    ],
)
def test_services_named_by_the_meter_become_tiers(readings, tiers):
    rows = "".join(f"A,2024-01-{13 + i},PM,Pauta {reading} horas\n" for i, reading in enumerate(readings.split()))
    assert [
        name.split()[0] for (name,) in jobs(read("Asset,Date,Type,Description\n" + rows), "pm_type")
    ] == tiers.split()


@pytest.mark.parametrize(
    "text",
    [
        "Equipo;Día;Mes;Año;Tipo\nA;3;febrero;2024;Correctivo\n",
        "Asset,Type,Fecha término,Duración (h)\nA,CM,2024-02-03 06:00,6\n",
        "Asset,Type,Yr,Mo,Dy\nA,CM,24,2,3\n",
        "Asset,Type,Date\nA,CM,2567-02-03\n",
        "Asset,Type,Date\nA,CM,2024年2月3日\n",
        "Asset,Type,Date\nA,CM,3 февраля 2024 г.\n",
        "Asset,Type,Date\nA,CM,2024-02-03T00:00:00-05:00\n",
        "Asset,Type,Date\n" + "".join(f"A,CM,2024-02-0{day}T16:00:00Z\n" for day in (2, 4, 6, 8)),
        "Report\nFecha,Tipo,Detalle,Horas\nEquipo:,A\n2024-02-03,Correctivo,Fuga,\nEquipo:,B\n2024-02-05,Correctivo,Fuga,\n",
    ],
)
def test_a_date_or_a_machine_in_another_shape(text):
    assert jobs(read(text), "asset", "timestamp")[0] == ["A", pd.Timestamp("2024-02-03")]


@pytest.mark.parametrize(
    "text",
    [
        "Mes;Equipo;Horas detención;N° de fallas\nEnero;A;12;3\nFebrero;A;4;1\n",
        "Week starting,Unit,Breakdowns,Downtime\n2024-01-15,A,3,12\n2024-01-22,A,1,4\n2024-01-29,A,0,0\n",
        "Kone,Jakso,Käynti,Seisonta,Lkm\n" + "".join(f"K{k},2024-0{m}-01,500,4,2\n" for k in "12" for m in "123"),
    ],
)
def test_totals_by_period_are_refused(text):
    with pytest.raises(InputError, match="is a summary"):
        read(text)


@pytest.mark.parametrize(
    ("headings", "job", "encoding"),
    [
        ("设备,日期,类型,描述", "故障,液压油管漏油", "gbk"),
        ("설비,일자,구분,내용", "고장,유압 호스 누유", "cp949"),
        ("Asset,Date,Type,Description", "CM,转向油缸漏油 制动异响", "gbk"),
        ("Asset,Date,Type,Description", "CM,엔진 과열로 냉각수 펌프 교체 후 시운전 완료함", "cp949"),
        ("Equipo,Fecha,Tipo,Descripción", "CM,转向油缸漏油制动异响", "gbk"),
        ("Asset,Date,Type,Description", "CM,エンジンの故障です", "cp932"),
    ],
)
def test_east_asian_code_pages_are_told_apart(headings, job, encoding):
    assert jobs(read(table(headings, job).encode(encoding)), "event", "description") == [["failure", job.split(",")[1]]]


def test_a_few_characters_that_read_as_chinese_and_as_korean_are_asked_about():
    data = table("Asset,Date,Type,Description", "CM,고장").encode("cp949")
    with pytest.raises(OpenQuestions) as error:
        read(data)
    assert {"gb18030", "cp949"} <= set(error.value.questions[0].options)
    assert jobs(read(data, encoding="cp949"), "description") == [["고장"]]


def workbook(fill):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        sheet = book.add_worksheet("Orders")
        for i, row in enumerate(table("Asset,Date,Type,Cost", "CM,5", "CM,6", "CM,7").splitlines()):
            sheet.write_row(i, 0, row.split(","))
        fill(sheet)
    return buffer.getvalue()


def test_an_excel_error_is_named_in_the_ledger():
    data = workbook(lambda sheet: sheet.write_formula(2, 3, "=1/0", None, "#DIV/0!"))
    assert b't="e"' in zipfile.ZipFile(io.BytesIO(data)).read("xl/worksheets/sheet1.xml")
    for source, error in ((data, "#DIV/0!"), (table("Asset,Date,Type,Cost", "CM,5", "CM,#¡VALOR!"), "#¡VALOR!")):
        remark = read(source).ledger.set_index("row").loc[3, "remark"]
        assert remark == f'Its "Cost" is the Excel error {error}, and was left empty'


def test_rows_after_a_long_gap_keep_their_numbers():
    def fill(sheet):
        sheet.write_row(500_000, 0, ["T3", "2024-01-20", "CM", 8])
        sheet.write_row(500_001, 0, ["T3", "2024-01-22", "CM"])
        sheet.merge_range(500_000, 3, 500_001, 3, 8)

    intake = read(workbook(fill))
    assert jobs(intake, "source_rows", "cost")[-2:] == [["500001", 4], ["500002", 4]]
    assert len(intake.ledger) < 10


@given(st.sets(st.integers(1, 200), min_size=1), st.integers(2, 20))
def test_squeezing_keeps_the_order_and_can_be_undone(filled, gap):
    squeeze, places = Squeeze.of(filled, gap), sorted(filled)
    moved = pd.Series([squeeze(place) for place in places])
    assert squeeze.originals(moved.to_numpy()).tolist() == places
    assert moved.diff().fillna(moved[0]).between(1, gap).all()


def test_fixed_plant_gets_subsystems_of_its_own():
    rows = ["PU1,Coupling tyre split", "PU2,Impeller worn", "HT1,Tyre flat", "HT2,Fan belt", "CV1,Flat belt torn"]
    text = "Date,Type,Asset,Description\n" + "".join(f"2024-01-13,CM,{row}\n" for row in rows)
    assert dict(jobs(read(text), "asset", "subsystem")) == {
        "PU1": "Drive",
        "PU2": "Wear parts",
        "HT1": "Tyres",
        "HT2": "Engine",
        "CV1": "Belt and rollers",
    }
    assert dict(jobs(read(text, equipment={"CV": "mobile"}), "asset", "subsystem"))["CV1"] != "Belt and rollers"


MODELS = "Equipment,Date,Type\n" + "".join(f"CAT 793F,2024-01-{day},CM\n" for day in (13, 14))
BURSTS = "Unit,Start,Type\n" + "".join(f"A,2024-01-13 {h:02}:00,{'Down' if h else 'CM'}\n" for h in range(24))


@pytest.mark.parametrize(
    ("text", "name", "fixable"),
    [
        (table("Unit,Date,Type,Job class", *["Repair,Z1", "Repair,Z2"] * 10), "all failures", True),
        (BURSTS, "many a day", True),
        (table("Unit,Date,Type,Downtime (min)", "CM,2", "CM,4", "CM,1.5"), "mttr", True),
        (table("Unit,Date,Type,Downtime (days)", "CM,90", "CM,45", "CM,120"), "mttr", True),
        (table("Unit,Date,Type,Downtime,Hrs lost", "CM,0,2", "CM,0,3", "CM,0,4.5"), "no downtime", True),
        (MODELS, "model names", False),
        ("Printed 2024-01-14\n" + table("Unit,Date,Type", "CM", "CM", "CM"), "after export", True),
        (table("Unit,Date,Type,PM type", *(f"PM,Job {i}" for i in range(20))), "pm types", True),
        ("Unit,Date,Type\nA,2024-01-13,CM\n" + "".join(f"A{i},,CM\n" for i in range(3)), "no date", False),
    ],
)
def test_what_a_planner_would_notice_is_said_and_its_fix_mends_it(text, name, fixable):
    found = {oddity.name: oddity for oddity in reading(text).outcome.oddities}
    assert found[name].text in reading(text).outcome.warnings
    if fixable:
        mended = read_export([Source("export.csv", text.encode())], Recipe().answered(found[name].fixes[0].answers))
        assert name not in [oddity.name for oddity in mended.oddities]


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
    with suppress(InputError):
        guessed = reading(text, keeps_guesses=old)
        if not old and not isinstance(guessed.outcome, InputError):
            confirmed = understand(read_tables([Source("export.csv", text.encode())]), guessed.confirmed())
            assert confirmed.questions == []
            assert confirmed.outcome.log.fingerprint == guessed.outcome.log.fingerprint

"""Tables of lives as people keep them. All are synthetic."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reliability_core.analysis.components import table_lives
from reliability_core.errors import InputError
from reliability_core.intake.lives.names import plain_name
from reliability_core.intake.lives.reading import NoLifeTable, read_lives
from reliability_core.intake.meaning.questions import OpenQuestions
from reliability_core.intake.pipeline import read_export
from reliability_core.intake.reading.tables import Source, read_tables
from reliability_core.intake.recipe import Recipe
from reliability_core.models.weibull import Weibull
from reliability_core.spreadsheet import to_xlsx
from reliability_core.study.life_tables import life_table

CASES = Path(__file__).parents[2] / "cases" / "lives"
EXPECTED = json.loads((CASES / "expected.json").read_text())


def reading(text, **recipe):
    data = text if isinstance(text, bytes) else text.replace("|", "\n").encode()
    return read_lives(read_tables([Source("lives.csv", data)]), Recipe(**recipe))


def lives(text, **recipe):
    """Such as "100F 200P 300R" for failed, planned and running; "5>100F" entered at 5."""
    rows = life_table(reading(text, **recipe)).rows
    return " ".join(
        f"{row.entry:g}>" * bool(row.entry) + f"{row.age:g}{'F' if row.failed else 'P' if row.planned else 'R'}"
        for row in rows
        for _ in range(row.count)
    )


def asked(text, **recipe):
    return {".".join(meaning.place): meaning.value for meaning in reading(text, **recipe).questions}


LAYOUTS = {
    "counts.csv": [
        "State End Time,State F or S,Number in State",
        "Time,Censor,Frequency; S=C",
        "Time to F or S (Hr),Condition,Qty",
        "Life (h),F/S,Count",
        "Hours run,Result,No. of units; F=Failed,S=Survived",
        "TTF,Type,Freq; F=Failure,S=Right censored",
        "Horas,Estado,Cantidad; F=Falla,S=Suspensión",
        "Tempo (h),Situação,Quantidade; F=Falhou,S=Não falhou",
        "Operating hours,Failed?,Number of items; F=Y,S=N",
        "Cycles,Status,How many",
        "t,Status,n",
        "Hours,Status,Units",
    ],
    "fitted-and-removed.csv": [
        "Unit,SMU on,SMU off,Removal reason; Scheduled=Planned,Failed=Breakdown",
        "Equipment,Install hours,Removal hours,Type; Scheduled=PCR,Failed=Unscheduled",
        "Machine,Fitted at (h),Removed at (h),Why; Scheduled=Preventive,Failed=Corrective",
        "Asset,Meter in,Meter out,Cause; Scheduled=Time expired,Failed=Failure",
        "Truck,Start SMU,End SMU,Status",
        "Truck,Machine hours when fitted,Machine hours when removed,Reason for change",
        "Vehicle,Odometer at fitment,Odometer at removal,Reason",
        "Truck,InstallHrs,RemoveHrs,Planned?; Scheduled=Yes,Failed=No",
        "Camión,Horómetro de instalación,Horómetro de retiro,Motivo; Scheduled=Programado,Failed=No programado",
        "Equipo,Horas al montaje,Horas al desmontaje,Causa; Scheduled=Preventivo,Failed=Falla",
        "Caminhão,Horímetro na instalação,Horímetro na remoção,Motivo; Scheduled=Programada,Failed=Quebra",
        "Equipamento,Horímetro inicial,Horímetro final,Motivo da troca; Scheduled=Preventiva,Failed=Falha",
    ],
    "uncensored.csv": [
        "Life,Censored; 0=1,1=0",
        "Age,Suspended; 0=yes,1=no",
        "T,Event",
        "duration,observed; 0=False,1=True",
        "time,status",
        "Hours at failure,Failed; 0=,1=x",
        "Hours,Not censored",
        "Hours,Failure type; 0=None,1=Seal",
        "Hours,Still running; 0=T,1=F",
        "Service life,Censoring; 0=Censored,1=Uncensored",
        "Hours in service,Failure mode; 0=,1=Bearing",
        "Vida (horas),Censurado; 0=S,1=N",
        "Vida útil,Falhou; 0=Não,1=Sim",
        "Hours,Censored (1=yes); 0=1,1=0",
        "Hours,Status (1=failed 0=suspended)",
        "Hours,Censor (1 = censored); 0=1,1=0",
        "Hours,Censored (0=censored)",
        "Hours,Status (1: running / 2: dead); 0=1,1=2",
    ],
    "two-components.csv": [
        "Part,Age (h),State; Running=In service",
        "Item,Component hours,Outcome; Running=OK",
        "Subset ID,State End Time,State F or S; Failed=F,Running=S",
        "Component type,Life,Status; Pump=Pumps,Motor=MOTORS",
        "Description,Hours on component,Status; Running=Still running",
        "Equipment type,Run hours,Status",
        "Equipment,Hours,Status",
        "Componente,Horas,Estado; Failed=Falló,Running=En servicio",
        "Peça,Horas de operação,Situação; Failed=Falha,Running=Em operação",
    ],
    "late-entry.csv": [
        "Entry age,Exit age,Status",
        "entry,time,event; Failure=1,Suspension=0",
        "Left truncation,Age,State; Failure=F,Suspension=S",
        "Age at start of observation,Age at end of observation,Result",
        "Start age,End age,Outcome",
        "tstart,tstop,event; Failure=1,Suspension=0",
        "Observed from,Observed to,Outcome",
        "Hours when monitoring started,Hours at failure or suspension,Outcome",
        "Age at first record (h),Final age (h),Outcome",
        "Edad al inicio de los registros,Edad final,Resultado; Failure=Falla,Suspension=Suspensión",
        "Idade de entrada,Idade de saída,Situação; Failure=Falha,Suspension=Suspensão",
    ],
}


@pytest.mark.parametrize(("name", "layout"), [(name, one) for name in EXPECTED for one in ("", *LAYOUTS[name])])
@pytest.mark.slow
def test_each_table_needs_no_flag_under_any_usual_headings(name, layout):
    table = pd.read_csv(CASES / name, dtype=str)
    headings, _, codes = layout.partition("; ")
    table = table.replace(dict(code.split("=") for code in codes.split(",") if code))
    found = table_lives(life_table(reading(table.to_csv(index=False, header=headings.split(",") if layout else True))))
    assert set(found) == set(EXPECTED[name])
    for component, expected in EXPECTED[name].items():
        some = found[component].lives
        fit = Weibull.fitted(some)
        figures = (some.observed.sum(), (~some.observed).sum(), fit.beta, fit.eta)
        assert figures == pytest.approx(tuple(expected.values()), rel=1e-4)
        assert some.planned.sum() == 9 * (name == "fitted-and-removed.csv")
        assert found[component].second is None


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Hours|30|10|20", "30F 10F 20F"),
        ("Start,End,Frequency|*,20,1|20,40,1|60,80,1|80,*,2", "10F 30F 70F 80R 80R"),
        ("Hours,Reason|100,Impending failure|200,Failed in service|300,Failed inspection", "100P 200F 300P"),
        ("Hours,Planned/Unplanned|100,P|200,U", "100P 200F"),
        ("Hours at install,Age at removal,Status|50,100,F|10,70,Running", "100F 70R"),
        ("Hours at change-out,Previous change-out hours,Failed|500,100,1|900,600,0", "400F 300P"),
        ("30|10|20", "30F 10F 20F"),
        ("Hours,Failures,Suspensions|100,2,0|200,1,2", "100F 100F 200F 200R 200R"),
        ("Hours,Number failed|100,2|300,0|200,1", "100F 100F 200F"),
        ("Failures,Suspensions|100,250|200,400|300,", "100F 200F 300F 250R 400R"),
        ("Failure times (h),Censored times (h)|100,250|200,400|300,", "100F 200F 300F 250R 400R"),
        ("No,Hours,Status|1,100,F|2,50,S|3,70,F", "100F 50R 70F"),
        ("Hours,Status,Reason|100,Removed,Failed|200,Removed,Scheduled|300,Installed,", "100F 200P 300R"),
        ("Hours,F/S,Reason|100,F,Seal|200,S,Scheduled|300,S,|50,F,Shaft", "100F 200P 300R 50F"),
        ("Hours,Status|100,Failed|200,Replaced|300,Not failed|250,On condition", "100F 200P 300R 250P"),
        ("SMU on,SMU off,Current SMU,Reason|10,110,900,Failed|110,,900,|0,70,,Planned", "100F 790R 70P"),
        ("Hours on,Hours off,Life,Failed|10,110,100,1|110,400,290,0", "100F 290P"),
        ("Age at install,SMU at install,SMU at removal,Reason|40,10,110,Failed|0,5,25,Failed", "40>140F 20F"),
        ("Age at failure,Current age|100,|,250|80,", "100F 250R 80F"),
        ("Installed,Removed,Reason|2024-01-01,2024-01-31,Failed|2024-01-31,,|2024-02-10,2024-03-01,PM", "30F 30R 20P"),
        ("Fecha de instalación,Fecha de falla|13/01/2024,02/02/2024|01/02/2024,11/02/2024", "20F 10F"),
        ("Date fitted,Date removed,Hours run,Reason|2024-01-01,2024-03-01,900,Failed", "900F"),
        ("Last Inspected,State,State End Time|90,F,110|290,F,310|400,S,400", "100F 300F 400R"),
        ("Hours,Status,Target life,Cost|100,F,500,9|0,S,500,8|70,F,500,7", "100F 70F"),
        ("Truck,Hours,Status|A,100,F|B,50,F|Average,75,", "100F 50F"),
        ("Hours;Status|1.200,5;F|900;suspended", "1200.5F 900R"),
    ],
)
@pytest.mark.slow
def test_other_shapes(text, expected):
    assert lives(text) == expected


@pytest.mark.parametrize(
    ("text", "question", "answer", "expected"),
    [
        ("Hours,Censor|100,1|200,0", "kinds.1", {"kinds": {"1": "failure", "0": "end"}}, "100F 200R"),
        ("Hours,Status|100,1|200,2", "kinds.2", {"kinds": {"1": "end", "2": "failure"}}, "100R 200F"),
        ("Hours,Reason|100,Failed|200,Worn", "kinds.Worn", {"kinds": {"Worn": "replacement"}}, "100F 200P"),
        ("Hours,Status|100,F|200,", "kinds.(blank)", {"kinds": {"(blank)": "ignore"}}, "100F"),
        ("Hours,F/S,Reason|100,F,Planned|90,S,", "kinds.F / Planned", {"kinds": {"F / Planned": "pm"}}, "100P 90R"),
        ("SMU on,SMU off|10,110|5,25", "kinds.(every row)", {"kinds": {"(every row)": "failure"}}, "100F 20F"),
        ("Start,End,Status|10,110,F|5,25,S", "columns.installed", {"columns": {"entry": "Start"}}, "10>110F 5>25R"),
        ("Start,End,Status|10,110,F|5,25,S", "columns.installed", {"columns": {"installed": "Start"}}, "100F 20R"),
        ("Hours,Status,Xq|10,F,2|20,S,1|30,F,2", "columns.count", {"columns": {"count": ""}}, "10F 20R 30F"),
        ("Prior hours,Life,Status|10,50,F|20,90,S", "columns.entry", {"columns": {"entry": ""}}, "50F 90R"),
        ("Hours,Notes|10,seal|20,still running|30,hot", "columns.event", {"columns": {"event": ""}}, "10F 20F 30F"),
        ("Hours,State,Failures|10,F,2|20,S,1", "columns.count", {"columns": {"count": "Failures"}}, "10F 10F 20R"),
        ("Fitted,Removed,Hours,Why|2024-01-01,2024-01-03,900,F", "columns.age", {"columns": {"age": ""}}, "2F"),
        ("Hours,Xq|10,A|20,B|30,A", "columns.event", {"columns": {"event": ""}}, "10F 20F 30F"),
        ("Hours A,Hours B,Status|10,7,F|20,9,F", "columns.age", {"columns": {"age": "Hours B"}}, "7F 9F"),
        ("Hours on,Hours off,Life,Failed|10,110,60,1", "columns.age", {"columns": {"age": ""}}, "100F"),
        (
            "Truck,Hours at removal,Status|A,90,F|A,30,F",
            "columns.age",
            {"columns": {"age": "Hours at removal"}},
            "90F 30F",
        ),
        ("SMU,Status|900,F|300,F", "columns.age", {"columns": {"age": "SMU"}}, "900F 300F"),
        ("Hours;Status|1.200;F|900;S", "decimal", {"decimal": "comma"}, "1200F 900R"),
        ("Fitted,Failed on|01/02/2024,01/03/2024", "date_order", {"date_order": "mdy"}, "1F"),
        ("System,Time|1,1|1,2|1,4|2,2|2,3|2,7", "uses.lives.csv", {"uses": {"lives": "lives"}}, "1F 2F 4F 2F 3F 7F"),
        ("Truck,Hours|A,1|A,2|A,4|B,2|B,3|B,7", "uses.lives.csv", {"uses": {"lives": "lives"}}, "1F 2F 4F 2F 3F 7F"),
    ],
)
@pytest.mark.slow
def test_what_is_in_doubt_is_asked(text, question, answer, expected):
    assert question in asked(text)
    with pytest.raises(OpenQuestions):
        lives(text)
    assert lives(text, **answer) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Hours,Status|10,F|-4,F", 'Row 3, column "Hours", has "-4", but it cannot be negative'),
        ("Hours,Status|10,F|8,F|ten,F", 'Row 4, column "Hours", has "ten", but it must be a number'),
        ("Hours,Status|10,F|0,F", 'Row 3, column "Hours", has "0", but a failure needs an age above zero'),
        ("Hours,Status|10,F|,F", 'Row 3, column "Hours", has nothing'),
        ("Hours,Status,Qty|10,F,1.5", 'Row 2, column "Qty", has "1.5", but a number of lives must be whole'),
        ("Hours,Status,Qty|10,F,1e9", "20,000 lives"),
        ("SMU on,SMU off,Reason|900,100,Failed", 'Row 2, column "SMU off", has "100", but that is less than at'),
        ("SMU on,SMU off,Reason|9,100,Failed|100,,Running", 'Row 3, column "SMU off", .* "Current hours"'),
        ("Entry age,Age,Status|50,40,F", 'Row 2, column "Entry age", has "50", but the life must end later'),
        ("Fitted,Removed,Reason|2024-02-01,2024-01-01,Failed", 'Row 2, column "Removed", .* before its installation'),
        ("Last inspected,Time,State|0,1000,F|0,1000,F|1000,2000,F", "too far apart"),
    ],
)
def test_a_bad_cell_is_named(text, message):
    with pytest.raises(InputError, match=message):
        lives(text)


@pytest.mark.parametrize(
    "text",
    [
        "Start date,Asset,Work type,Hour meter,Cost|2024-01-13,A,Breakdown,89,3600|2024-01-15,A,Breakdown,99,300",
        "Date,Asset,Work type,Hours|2024-01-13,A,Breakdown,8|2024-01-15,A,Service,3",
        "Asset,Start,End,Reason|A,2024-01-13 06:00,2024-01-13 09:00,Failed|A,2024-01-14 06:00,2024-01-15 09:00,Failed",
        "asset,age,event|A,5,failure|A,9,failure|A,12,end",
    ],
)
def test_a_record_of_jobs_is_no_table_of_lives(text):
    with pytest.raises(NoLifeTable):
        lives(text)


@pytest.mark.parametrize("path", sorted((CASES.parent / "exports").glob("*.csv")), ids=lambda path: path.name)
def test_no_export_is_read_as_lives_unasked(path):
    with pytest.raises(InputError):
        read_lives(read_tables([Source.from_path(path)]), Recipe()).lives()


@pytest.mark.parametrize(
    ("text", "second"),
    [
        ("Tyre,Hours,Load cycles,Status|1,12,30,F|2,9,21,S", [30, 21]),
        ("Hours on,Hours off,km on,km off,Reason|0,12,5,35,Failed|3,9,0,21,Failed", [30, 21]),
        ("Hours,Load,Status|12,Heavy,F|9,Light,F", [None, None]),
        (
            "Start date,Payload (tonnes),Cycle time,km/h,Life|2024-01-01,90,3,9,12|2024-01-02,80,4,8,9",
            [None] * 2,
        ),
    ],
)
def test_a_second_usage_is_taken_only_where_it_is_one(text, second):
    assert [row.second for row in life_table(reading(text)).rows] == second


def test_unlike_units_are_not_pooled_unasked():
    table = pd.read_csv(CASES / "two-components.csv").rename(columns={"Component": "Make"})
    unlike = table.replace({"Pump": "Acme", "Motor": "Best"})
    assert asked(unlike.to_csv(index=False)) == {"columns.component": "Make"}
    assert asked(unlike.assign(Make=["Acme", "Best"] * 16).to_csv(index=False)) == {}


def test_what_was_assumed_is_said():
    notes = " ".join(life_table(reading("Life,Make,Component|30,Acme,LH Pump|10,Best,RH pump|20,Acme,LH Pump")).notes)
    for said in ("taken to be a failure", "taken to be hours", '"Make"', 'pooled as "pump"'):
        assert said in notes


def test_dates_become_hours_and_run_until_a_given_day():
    text = "Installed,Removed,Reason|2024-01-01,2024-01-11,Failed|2024-01-11,,"
    assert lives(text, hours_per_day=10, running_until="2024-01-31") == "100F 200R"


def test_each_sheet_is_a_component():
    sheets = {"Engines": {"Hours": [9, 7], "Status": ["F", "S"]}, "Pumps": {"Life (h)": [3], "Failed": ["yes"]}}
    found = table_lives(life_table(reading(to_xlsx({name: pd.DataFrame(rows) for name, rows in sheets.items()}))))
    assert {name: one.lives.times.tolist() for name, one in found.items()} == {"engine": [9, 7], "pump": [3]}


def test_names_are_plain_and_singular():
    names = ["LH Final Drives", "Final drive (R/H)", "Tyre pos 3", "Batteries", "Chassis", "Engine 3516", "Motores"]
    assert (
        " / ".join(map(plain_name, names))
        == "final drive / final drive / tyre / battery / chassis / engine 3516 / motor"
    )


@pytest.mark.slow
@given(
    st.lists(st.tuples(st.integers(0, 9000), st.integers(1, 9000), st.sampled_from("FPR")), min_size=1, max_size=9),
    st.permutations(range(3)),
)
def test_columns_may_come_in_any_order(rows, order):
    words = {"F": "Failed", "P": "Scheduled", "R": "Running"}
    cells = [("Hours at install", "Hours at removal", "Reason"), *((a, a + life, words[end]) for a, life, end in rows)]
    text = "|".join(",".join(str(row[i]) for i in order) for row in cells)
    assert lives(text) == " ".join(f"{life}{end}" for _, life, end in rows)


@pytest.mark.slow
@given(st.data())
def test_any_table_gives_lives_or_a_message(data):
    known = sorted({heading for some in LAYOUTS.values() for one in some for heading in one.split("; ")[0].split(",")})
    extra = ["Date fitted", "Date removed", "Failures", "Suspensions", "Last inspected", "Current hours", "km", "Start"]
    headings = data.draw(st.lists(st.sampled_from(known + 8 * extra), min_size=1, max_size=5))
    kinds = [["0", "1", ""], ["5", "70", "900", "", "*"], ["F", "S", "Running", ""], ["2024-01-01", "2024-05-13", ""]]
    columns = [
        data.draw(st.lists(st.sampled_from(data.draw(st.sampled_from(kinds))), min_size=4, max_size=4))
        for _ in headings
    ]
    text = "|".join(",".join(row) for row in (headings, *zip(*columns, strict=True)))
    try:
        found = reading(text)
        answers = Recipe().answered([(meaning.place, meaning.value) for meaning in found.questions])
        named = table_lives(life_table(reading(text, **dict(answers))))
    except InputError:
        return
    assert all(np.isfinite(one.lives.times).all() for one in named.values())


def test_gaps_headed_hours_are_not_sorted_into_ages():
    source = Source("x.csv", b"Machine,Hours\nA,327\nA,125\nA,7\nA,277\nB,50\nB,20\nB,90\n")
    with pytest.raises(OpenQuestions, match="does not keep rising"):
        read_export([source])
    for role, ages in (("gap", [327, 452, 459, 736]), ("age", [7, 125, 277, 327])):
        log = read_export([source], Recipe(columns={role: "Hours"})).log.frame
        assert log.query("asset == 'A' and event == 'failure'")["age"].tolist() == ages
    assert read_export([Source("x.csv", b"Machine,Hours\nA,7\nB,5\nA,125\nB,9\nA,277\n")]).log.failures == 5
    assert read_export([Source("x.csv", b"Hours\n90\n70\n55\n40\n20\n5\n")]).log.frame["age"].max() == 90

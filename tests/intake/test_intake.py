"""Mapping, cleaning and ages, on small samples of each shape of export."""

import re

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from plain import read

from reliability_core.errors import InputError
from reliability_core.intake.job_text.subsystems import classify, commonest_words
from reliability_core.intake.job_text.tiers import pm_tier
from reliability_core.intake.meaning.questions import OpenQuestions
from reliability_core.intake.recipe import RULES, Correction, Recipe
from reliability_core.resources import DATA_FOLDER


def jobs(intake, *columns):
    frame = intake.log.frame
    return frame.loc[~frame["event"].isin(["start", "end"]), list(columns)].fillna(-1).to_numpy().tolist()


def reasons(intake):
    return dict(intake.ledger.query("reason not in ('', 'Headings')")[["row", "reason"]].to_numpy())


@pytest.mark.parametrize(
    "headings",
    [
        "Order;Order Type;Equipment;Description;Malfunct. start;Start Malfn (T);Malfunct.end (date);"
        "Malfunction end (time);Total act.costs;System status",
        "AUFNR;AUART;EQUNR;KTEXT;AUSVN;AUZTV;AUSBS;AUZTB;Cost;STTXT",
        "Orden;Clase de orden;Equipo;Texto breve;Inicio avería;Hora in-avería;Fin de avería;Hora fin "
        "avería;Cst.tot.reales;Status sistema",
        "Ordem;Tipo de ordem;Equipamento;Texto breve;Início avaria;Hora início avaria;Fim da avaria;Hora do fim da "
        "avaria;Custos tot.reais;Status do sistema",
        "Ordre;Type d'ordre;Equipement;Désignation;Début de panne;Heure début;Fin de panne;Heure fin;"
        "Total coûts réels;Statut",
        "Auftrag;Auftragsart;Techn. Platz;Kurztext;Störungsbeginn;Uhrzeit;Störungsende;Endzeit;Istkosten;Systemstatus",
        "SİPARİŞ;Sipariş türü;Ekipman;Kısa metin;Başlangıç tarihi;Başlangıç saati;Bitiş tarihi;Bitiş "
        "saati;Maliyet;Durum",
    ],
)
def test_sap_in_each_language(headings):
    rows = (
        "\n1;PM01;T1;Hose blown;13.01.2024;22:00:00;13.01.2024;24:00:00;1.000,00;TECO CNF\n2;PM03;T1;250 HR "
        "SERVICE;20.01.2024;06:00:00;20.01.2024;09:30:00;50,00;CTEC NOTI\n3;PM01;T1;Horn u/s;21.01.2024;"
        "06:00:00;00000000;00:00:00;0,00;DLFL"
    )
    intake = read(headings + rows)
    assert jobs(intake, "event", "subsystem", "pm_type", "downtime", "cost") == [
        ["failure", "Hydraulics", "", 2, 1000],
        ["pm", "", "250 h service", 3.5, 50],
    ]
    assert reasons(intake) == {4: "Order cancelled"}
    assert {work.certainty for work in intake.types} == {"assumed"}


def test_maximo():
    intake = read(
        "WONUM,SITEID,ASSETNUM,WORKTYPE,STATUS,ISTASK,PARENT,DESCRIPTION,ACTSTART,ACTFINISH,REPORTDATE,Downtime,Duration\n"
        "1,N,T1,CM,COMP,0,,Turbo failed,2024-01-13 08:00,2024-01-13 12:00,2024-01-12 08:00,1,8\n"
        "2,N,T1,CM,COMP,1,1,Remove turbo,2024-01-13 08:00,2024-01-13 10:00,2024-01-12 08:00,1,2\n"
        "1,S,T1,EM,CLOSE,0,,Brake fault,2024-01-13 09:00,2024-01-13 10:00,2024-01-13 08:00,0,8\n"
        "4,N,T1,PM,WAPPR,0,,Service,,,2024-01-15 08:00,0,8\n"
        "5,N,T1,CM,CAN,0,,Horn,,,2024-01-16 08:00,0,8\n"
        "6,N,T1,CM,COMP,0,,Lights,,,2024-01-17 08:00,0,8\n"
    )
    assert jobs(intake, "asset", "subsystem", "downtime", "source_rows") == [
        ["N/T1", "Engine", 4, "2;3"],
        ["N/T1", "Electrical", -1, "7"],
        ["S/T1", "Brakes", 1, "4"],
    ]
    assert reasons(intake) == {3: "Task of another order", 5: "Order not started", 6: "Order cancelled"}


@pytest.mark.parametrize(
    "headings",
    [
        "WORK_ORDER,WO_DESC,EQUIP_NO,WO_TYPE,RAISED_DATE",
        "EVT_CODE,EVT_DESC,EVT_OBJECT,EVT_JOBTYPE,EVT_REPORTED",
        "Nr,Was,Wer,Wie,Wann",
    ],
)
def test_other_systems_and_columns_known_only_by_their_values(headings):
    rows = "".join(f"\n{i},Leak on hose {i},TRK-{i % 2},BD,2024-01-{i:02}" for i in range(1, 9))
    assert jobs(read(headings + rows), "asset", "event")[3:5] == [["TRK-0", "failure"], ["TRK-1", "failure"]]


def test_the_job_text_is_the_description_that_varies_and_a_choice_overrides_the_guess():
    text = "Description,Equipment,Description,Date,Type,Plant\n" + "".join(
        f"Haul truck,T1,{job},2024-01-1{i},CM,P{i}\n" for i, job in enumerate(["Horn u/s", "Tyre flat", "Hose blown"])
    )
    assert jobs(read(text), "subsystem") == [["Electrical"], ["Tyres"], ["Hydraulics"]]
    assert read(text, columns={"asset": "plant"}).log.assets == ("P0", "P1", "P2")
    with pytest.raises(InputError, match='no column "Truck"'):
        read(text, columns={"asset": "Truck"})


DELAYS = (
    "EQUIP_IDENT,START_TIMESTAMP,END_TIMESTAMP,STATUS_DESC\n"
    "T1,2024-01-13 16:00,2024-01-13 18:00,Breakdown\n"
    "T1,2024-01-13 18:00,2024-01-13 21:00,Breakdown\n"
    "T1,2024-01-13 20:00,2024-01-13 23:00,Scheduled service\n"
    "T1,2024-01-14 12:00,2024-01-14 13:00,Meal break\n"
    "T1,2024-01-15 12:00,2024-01-15 09:00,Breakdown\n"
    "T2,2024-01-15 02:00,,Breakdown\n"
    "T2,2024-02-31 02:00,2024-02-31 03:00,Breakdown\n"
    "T1,2042-01-15 02:00,2042-01-15 03:00,Breakdown\n"
)


def test_a_delay_log():
    intake = read(DELAYS)
    assert jobs(intake, "asset", "age", "event", "downtime") == [
        ["T1", 16, "failure", 5],
        ["T1", 16, "pm", 2],
        ["T1", 53, "failure", -1],
        ["T2", 50, "failure", 10],
    ]
    assert reasons(intake) == {
        3: "The same stoppage, continued in the next shift",
        5: "Work type ignored",
        8: "Impossible date",
        9: "Date in the future",
    }


MESSY = (
    "Order,Equipment,Start,End,Type,Status,ISTASK,PARENT,Description,Cost,Hour meter\n"
    "1,A,2024-01-13 08:00,2024-01-13 12:00,CM,COMP,0,,Hose blown,100,1000\n"
    "1,A,2024-01-13 08:00,2024-01-13 12:00,CM,COMP,0,,Hose blown,100,1000\n"
    "2,A,2024-01-13 09:00,2024-01-13 13:00,CM,COMP,0,,Clean up spill,20,1000\n"
    "3,A,2024-01-20 08:00,2024-01-20 09:00,CM,CAN,0,,Horn,0,1100\n"
    "4,A,2024-01-21 08:00,2024-01-21 09:00,CM,WAPPR,0,,Horn,0,1120\n"
    "5,A,2024-01-25 08:00,2024-01-25 09:00,CM,COMP,1,1,Order hose,0,1180\n"
    "6,A,2024-02-01 16:00,2024-02-01 18:00,CM,COMP,0,,Turbo,5,1300\n"
    "7,A,2024-02-01 18:00,2024-02-01 19:00,CM,COMP,0,,Turbo,5,1300\n"
    "8,A,2024-02-10 08:00,2024-02-09 09:00,CM,COMP,0,,Lights,5,14500\n"
    "9,A,2024-02-20 08:00,,CM,INPRG,0,,Brakes,5,1600\n"
    "10,A,2004-02-20 08:00,2004-02-20 09:00,CM,COMP,0,,Seat,5,\n"
    + "".join(f"2{i},B,2024-0{1 + i}-21 08:00,2024-0{1 + i}-21 09:00,CM,COMP,0,,Seat,5,\n" for i in range(4))
    + "".join(f"3{i},C,2024-01-1{i} 08:00,2024-01-1{i} 09:00,CM,COMP,0,,Seat,5,\n" for i in range(4))
)


def test_cleaning():
    intake = read(MESSY)
    assert jobs(intake, "subsystem", "downtime", "cost", "source_rows")[:2] == [
        ["Hydraulics", 5, 120, "2;3;4;7"],
        ["Engine", 3, 10, "8;9"],
    ]
    assert jobs(intake, "age")[2][0] == pytest.approx(1300 + 300 * 208 / 448)
    assert intake.log.windows.loc["C", "last"] == pd.Timestamp("2024-01-14")
    assert intake.log.frame.iloc[intake.ledger.set_index("row").loc[4, "event"] - 1]["description"] == "Hose blown"


@pytest.mark.parametrize("rule", RULES)
def test_each_rule_can_be_switched_off(rule):
    if rule == "meter":
        with pytest.raises(InputError, match="Row 11 has the meter reading 1,600"):
            read(MESSY, rules_off=[rule])
    else:
        assert not read(MESSY, rules_off=[rule]).log.frame.equals(read(MESSY).log.frame)


def test_a_row_can_be_corrected_or_excluded_by_its_content():
    corrections = [
        Correction(row={"Order": "8"}, cells={"Hour meter": "1450"}),
        Correction(row={"Order": "9"}, exclude=True),
    ]
    intake = read(MESSY, corrections=corrections)
    assert jobs(intake, "asset", "age")[2] == ["A", 1450]
    assert reasons(intake)[11] == "Excluded by the user"


cells = st.tuples(
    st.sampled_from(["1", "2", "3", ""]),
    st.sampled_from(["A", "a", "B", ""]),
    st.sampled_from(["2024-01-13 08:00", "2024-01-13 09:00", "2024-02-01 10:00", "2024-13-45", ""]),
    st.sampled_from(["2024-01-13 09:00", "2024-02-02 10:00", ""]),
    st.sampled_from(["CM", "CM", "PM", "Meal"]),
    st.sampled_from(["COMP", "COMP", "CAN", ""]),
    st.sampled_from("001"),
    st.sampled_from(["", "1"]),
    st.sampled_from(["Hose", "Horn", "=1+1", ""]),
    st.sampled_from(["5", "x", ""]),
    st.sampled_from(["", "10", "500", "-4"]),
)


@pytest.mark.slow
@given(
    st.lists(st.lists(cells, max_size=14), min_size=1, max_size=2),
    st.sets(st.sampled_from([rule for rule in RULES if rule != "meter"])),
)
def test_the_ledger_accounts_for_every_row_and_the_log_reads_back(files, rules_off):
    texts = ["\n".join([*MESSY.splitlines()[:2], *MESSY.splitlines()[7:9], *map(",".join, rows)]) for rows in files]
    intake = read(*texts, rules_off=tuple(rules_off))
    ledger, frame = intake.ledger, intake.log.frame
    assert ledger.groupby("source")["row"].agg(list).tolist() == [list(range(1, len(rows) + 5)) for rows in files]
    assert ((ledger["outcome"] == "kept") == (ledger["reason"] == "")).all()
    assert ((ledger["outcome"] == "left out") == ledger["event"].isna()).all()
    assert (ledger["outcome"] == "kept").sum() == len(jobs(intake, "age"))
    for row in ledger.dropna().itertuples():
        assert (f"{row.source}:{row.row}" if len(files) > 1 else str(row.row)) in frame["source_rows"][
            row.event - 1
        ].split(";")
    pd.testing.assert_frame_equal(read(intake.log.to_csv()).log.frame, frame)


def test_overlapping_exports_keep_the_later_word():
    head = "Order,Equipment,Date,Type,Status,Cost\n"
    january, february = (
        head + "1,007,2024-01-13,CM,COMP,5\n2,007,2024-01-30,CM,WAPPR,0\n",
        head + "2,7,2024-01-30,CM,COMP,80\n3,7,2024-02-14,CM,COMP,9\n",
    )
    for files in ((january, february), (february, january)):
        assert jobs(read(*files), "cost") == [[5], [80], [9]]


def test_readings_and_an_asset_list():
    orders = (
        "Equipment,Date,Type\n0042,2024-01-11 00:00,CM\n0042,2024-01-21 12:00,CM\nOLD,2024-01-02 00:00,CM\n"
        "OLD,2024-01-20 00:00,CM\n"
    )
    readings = (
        "Equipment,Measuring point,Date,Meas/TotCtrRdg,CharactUnit\n42,1,2024-01-01 00:00,5000,H\n42,1,"
        "2024-01-31 12:00,5610,H\n42,2,2024-01-05 00:00,90000,KM\n"
    )
    assets = (
        "Equipment,Fleet,Commissioning date,Retirement date\n42,Trucks,2020-01-01,\nOLD,Dozers,2023-12-23,"
        "2024-01-10\nSPARE,Trucks,2024-01-12,\n"
    )
    intake = read(readings, orders, assets, hours_per_day=12)
    assert jobs(intake, "asset", "age", "fleet") == [
        ["0042", 5200, "Trucks"],
        ["0042", 5410, "Trucks"],
        ["OLD", 120, "Dozers"],
    ]
    assert intake.log.windows[["start", "end"]].to_numpy().tolist() == [[5020, 5420], [120, 228], [0, 120]]
    assert intake.log.entry_age_known
    assert "meter readings interpolated in time (1 asset); calendar time" in intake.age_basis
    assert "After the asset was retired" in intake.ledger["reason"].tolist()


@pytest.mark.parametrize(
    "readings",
    [
        "1000 1100 12000 1300 1400 1500 1600 1700",
        "1000 1100 120 1300 1400 1500 1600 1700",
        "10000 1100 1200 1300 1400 1500 1600 1700",
        "1000 1100 1200 1300 1400 1500 1600 17000",
        "1000 1100 1200 1300 1400 1500 1600 170",
        "1000 1100 1320 1300 1400 1500 1600 1700",
        "1000 1100 1200 1300 0 100 200 300",
        "1000 1100 1200 1300 8400 8500 8600 8700",
        "1000 1100 1100 1100 1400 1500 1600 1700",
        "1000 1100 - 0 0 1500 -1 1700",
    ],
)
def test_meter_typos_stalls_resets_and_replacements(readings):
    rows = [
        f"A,{pd.Timestamp('2024-01-01') + pd.Timedelta(days=10 * i):%F},CM,{value}"
        for i, value in enumerate(readings.split())
    ]
    intake = read("Asset,Date,Type,SMU\n" + "\n".join(rows))
    assert [age for (age,) in jobs(intake, "age")] == pytest.approx(range(1000, 1800, 100))
    assert "meter" in " ".join(intake.notes)


def test_an_unknown_code_never_becomes_a_failure():
    text = (
        "Asset,Date,Type,Description\n"
        + "".join(f"A,2024-01-{i:02},CM,Leak\n" for i in range(1, 29))
        + "A,2024-02-01,ZQ7,Bucket\n"
    )
    assert read(text).log.failures == 28
    assert read(text).warnings[0].startswith('Work type "ZQ7" was taken to be not maintenance')
    with pytest.raises(OpenQuestions, match="ZQ7"):
        read(text.replace("CM,Leak", "ZQ7,Job"))
    assert read(text, kinds={"ZQ7": "failure"}).log.failures == 29


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("500 HR SERVICE", 500),
        ("PM1000", 1000),
        ("Servicio 1.000 horas", 1000),
        ("HT12 250hr svc", 250),
        ("2K HR SERVICE", 2000),
        ("RH120 hose at 1337 hrs", None),
    ],
)
def test_pm_tiers(text, hours):
    assert pm_tier(text) == (f"{hours} h service" if hours else "")


def test_job_text_with_shorthand_and_typos():
    expected = {
        "HYD LEAK L/H BOOM CYL": "Hydraulics",
        "hydralic hoses": "Hydraulics",
        "ALTERNATER U/S": "Electrical",
        "a/c not cold": "Electrical",
        "R/H ENG WATER PUMP": "Engine",
        "park brake valve": "Brakes",
        "refit bkt teeth": "Attachment",
        "cracked handrails": "Body and frame",
        "track idler": "Undercarriage",
        "TRANSMISION slip": "Drivetrain",
        "POS 3 TIRE": "Tyres",
        "truck broken, stuck": "Other",
        "": "Other",
    }
    assert dict(zip(expected, classify(pd.Series(list(expected)), {}), strict=True)) == expected
    texts = pd.Series(["grease line on boom", "Replace grease pump", "no grease"])
    assert next(iter(commonest_words(texts).items())) == ("grease", 3)
    assert set(classify(texts, {"grease": "Lube"})) == {"Lube"}
    assert classify(texts, {"boom": ""})[0] == "Other"


@pytest.mark.slow
def test_the_excavators(reference):
    intake = read(reference("excavator-work-orders.csv").read_bytes())
    assert len(intake.ledger) == 5486
    assert (pd.Series([name for (name,) in jobs(intake, "subsystem")]) == "Other").mean() <= 0.25
    assert {work.name: work.value for work in intake.types[:2]} == {"PM01": "failure", "PM02": "replacement"}
    assert not intake.log.entry_age_known
    # One order is dated a year after all the others. Kept, it would show that year as all but free of failures.
    assert (intake.ledger["reason"] == "Date far from all the others").sum() == 1
    assert intake.log.in_service == ("C", "D", "E")
    assert read(intake.log.to_csv()).log.fingerprint == intake.log.fingerprint


def test_the_coded_layout():
    intake = read((DATA_FOLDER / "coded-layout-sample.csv").read_bytes())
    assert jobs(intake, "age", "event", "subsystem", "pm_type", "downtime")[:2] == [
        [2163, "failure", "Electrical", "", 1],
        [2226, "pm", "Mobile", "1", 10.5],
    ]
    assert intake.log.windows["start"].tolist() == [2000] * 4


def test_gaps_cumulative_ages_and_an_event_log_agree():
    layouts = (
        "machine,gap_hours\nA,10\nB,7\nA,5\n",
        "Unit,Hours\nA,15\nB,7\nA,10\n",
        "asset,age,event\nA,10,failure\nA,15,Failure\nB,7,FAILURE\n",
        "System Time Event\nA 10 1\nA 15 1\nB 7 1\n",
    )
    assert [jobs(read(text), "asset", "age", "event") for text in layouts] == [
        [["A", 10, "failure"], ["A", 15, "failure"], ["B", 7, "failure"]]
    ] * 4


@pytest.mark.slow
@given(
    st.text(min_size=1, max_size=20).map(lambda text: " ".join(re.sub(r"[\x00-\x1f\ufeff\u200b]", "", text).split())),
    st.sampled_from(["=", "'=", "+", "-", "@", ""]),
)
def test_job_text_is_never_a_formula_in_a_download_and_comes_back_whole(text, start):
    log = read("asset,age,event,description\nA,1,failure,x\n").log
    log = type(log)(log.frame.assign(description=start + text))
    assert not log.to_csv().splitlines()[1].split(",", 8)[8].lstrip('"').startswith(("=", "+", "-", "@"))
    assert read(log.to_csv()).log.frame["description"][0] == start + text


def test_a_recipe_reads_back_and_a_bad_one_is_named():
    recipe = Recipe(kinds={"Z": "pm"}, corrections=[Correction(row={"a": "1"}, exclude=True)], rules_off=["tasks"])
    assert Recipe.from_json(recipe.to_json()) == recipe
    for old, new, message in (
        ('"version": 2', '"version": 3', "newer MineRel"),
        ('"kinds"', '"kind"', "unknown key, kind"),
        ('"pm"', '"pmm"', "kinds.Z"),
        ("{", "", "damaged"),
    ):
        with pytest.raises(InputError, match=message):
            Recipe.from_json(recipe.to_json().replace(old, new, 1))

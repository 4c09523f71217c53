"""The role of each column, by its heading, its words or its values."""

import pytest
from intake.samples import jobs, reasons, table
from plain import read

from reliability_core.errors import InputError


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
@pytest.mark.slow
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


def test_a_yes_or_no_under_planned_is_the_work_type():
    assert jobs(read(table("Unit,Date,Planned?", "Yes", "No", "No")), "asset", "event") == [
        ["T1", "pm"],
        ["T1", "failure"],
        ["T2", "failure"],
    ]


def test_unlisted_headings_are_read_by_their_words_and_noted():
    intake = read(
        "plant_item,failure_timestamp,repair_end_timestamp,maintenance_category,component_name,"
        "operating_hours_at_failure,estimated_cost,labour_cost,parts_cost\n"
        "EX1,2024-01-05 08:00,2024-01-05 12:00,Unplanned,Engine,5000,9999,100,250\n"
        "EX1,2024-01-25 08:00,2024-01-25 10:00,Unplanned,Boom,5300,9999,50,\n"
    )
    assert jobs(intake, "asset", "age", "subsystem", "downtime", "cost") == [
        ["EX1", 5000, "Engine", 4, 350],
        ["EX1", 5300, "Boom", 2, 50],
    ]
    assert 'Cost is the sum of "labour_cost" and "parts_cost".' in intake.notes
    assert sum(text.startswith("The column for") for text in intake.warnings) == 6


def test_a_total_is_not_added_to_its_parts():
    text = "Asset,Date,Labour cost,Parts cost,Job cost overall\nA,2024-01-15,1,2,3\n"
    assert jobs(read(text), "cost") == [[3]]


def test_the_type_column_that_says_what_the_work_was_is_preferred():
    text = "EQUIP_NO,WO_TYPE,MAINT_TYPE,RAISED_DATE\nA,EL,CM,20240113\nA,ME,PM,20240115\n"
    assert jobs(read(text), "event") == [["failure"], ["pm"]]

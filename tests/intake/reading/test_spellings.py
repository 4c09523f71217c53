"""One name, stored with composed and with separate accents."""

import unicodedata

import pytest
from plain import read

FORMS = [("NFC", "NFD"), ("NFD", "NFC")]


def export(days, asset, work_type, form):
    rows = "".join(f"{asset},2023-03-{day},{work_type},Hose burst\n" for day in days)
    return unicodedata.normalize(form, rows)


HEADINGS = "Asset,Date,Work type,Description\n"


@pytest.mark.parametrize(("usual", "rare"), FORMS)
@pytest.mark.parametrize(("asset", "work_type"), [("Camión 1", "Imprévu"), ("트럭 1", "돌발"), ("ダンプ 1", "ダウン")])
@pytest.mark.parametrize("apart", [False, True], ids=["one file", "two files"])
def test_both_forms_read_as_the_commoner_one(asset, work_type, usual, rare, apart):
    most, last = export(range(13, 25), asset, work_type, usual), export([28], asset, work_type, rare)
    kinds = {unicodedata.normalize(usual, work_type): "failure"}
    files = [HEADINGS + most, HEADINGS + last] if apart else [HEADINGS + most + last]
    frame = read(*files, kinds=kinds).log.frame
    assert set(frame["asset"]) == {unicodedata.normalize(usual, asset)}
    assert frame.loc[frame["event"] == "failure", "timestamp"].dt.day.tolist() == [*range(13, 25), 28]


def test_a_name_with_one_form_keeps_it_for_the_answers_that_were_saved():
    text = HEADINGS + export(range(13, 25), "Camión 1", "Breakdown", "NFD") + export([26], "Camión 1", "Imprévu", "NFD")
    frame = read(text, kinds={"Impre\u0301vu": "replacement"}).log.frame
    assert set(frame["asset"]) == {"Camio\u0301n 1"}
    assert (frame["event"] == "replacement").sum() == 1

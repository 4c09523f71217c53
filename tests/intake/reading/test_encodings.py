"""Text that does not state its code page."""

import pytest
from intake.samples import CLEAN, jobs, table
from plain import read

from reliability_core.intake.meaning.questions import OpenQuestions


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Sipariş açıldı, kırık hortum değişti", "cp1254"),
        ("Wyciek płynu, wąż pęknięty", "cp1250"),
        ("Течь гидравлического масла из шланга подъёма кузова", "cp1251"),
    ],
)
def test_other_code_pages(text, encoding):
    intake = read(CLEAN.replace("Fuga hidráulica, cañería", text).encode(encoding))
    assert text in intake.log.frame["description"].tolist()
    assert encoding in " ".join(intake.notes)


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

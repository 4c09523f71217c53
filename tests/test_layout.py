"""The rules of docs/architecture.md that import-linter cannot hold."""

import ast
import importlib
import inspect
from pathlib import Path

import pytest
from typed import candidates_of, priced

from reliability_core.advice import checks, criteria
from reliability_core.advice.grades import Doubt
from reliability_core.analysis.cache import ResultCache
from reliability_core.analysis.typed import TypedAnalysis
from reliability_core.charts.policies import comparison_bars
from reliability_core.models.model import TERMS, Form, IntensityModel
from reliability_core.models.schedule import Schedule
from reliability_core.policies.catalogue import POLICIES
from reliability_core.policies.options import NoOptimum
from reliability_core.policies.policy import Policy
from reliability_core.policies.schedules import one_schedule
from reliability_core.report.answers import compared
from reliability_core.study.settings import PolicySetting, Settings
from reliability_core.wording.models import TERM_WORDS
from reliability_core.wording.policies import NO_OPTIMUM, TITLES

ROOT = Path(__file__).parents[1]
CORE = ROOT / "reliability_core"
DEEP = ("kpis", "diagnostics", "models", "policies", "components", "fleet", "advice")


def nodes(*places):
    for path in (file for place in places for file in (place.rglob("*.py") if place.is_dir() else [place])):
        yield from ((path.relative_to(ROOT).as_posix(), node) for node in ast.walk(ast.parse(path.read_text("utf-8"))))


def test_the_doors_call_nothing_deeper_than_analysis():
    """They may name types and constants. A scenario's tables are a form of the saved file, and compute nothing."""
    doors = [ROOT / "pages", CORE / "api.py", *(CORE / name for name in ("dashboard", "cli", "report", "wording"))]
    called = set()
    for path, node in nodes(*doors):
        if isinstance(node, ast.ImportFrom) and node.module.removeprefix("reliability_core.").split(".")[0] in DEEP:
            found = (getattr(importlib.import_module(node.module), alias.name, None) for alias in node.names)
            called |= {(path, one.__name__) for one in found if inspect.isfunction(one)}
    assert called == set()


def test_nothing_that_computes_or_decides_holds_a_sentence():
    """Docstrings and errors aside."""
    texts, allowed = [], set()
    for path, node in nodes(*(CORE / name for name in DEEP)):
        if isinstance(node, ast.Expr | ast.Raise):
            allowed |= set(ast.walk(node))
        elif isinstance(node, ast.Constant) and isinstance(node.value, str) and node not in allowed:
            texts += [(path, node.value)] * (node.value.endswith(".") and " " in node.value.strip())
    assert texts == []


def doubts(kind=Doubt):
    return [one for child in kind.__subclasses__() for one in (child, *doubts(child)) if one is not checks.AboutParts]


def test_the_manual_lists_every_criterion_at_its_value_and_every_doubt():
    manual = (ROOT / "docs" / "methods.md").read_text("utf-8")
    rows = [f"| `{name}` | {value} |" for name, value in vars(criteria).items() if name.isupper()]
    assert [row for row in (*rows, *(f"`{kind.__name__}`" for kind in doubts())) if row not in manual] == []


def test_no_criterion_is_set_twice():
    assigned = [node for _, node in nodes(CORE / "advice" / "criteria.py") if isinstance(node, ast.Assign)]
    names = [node.targets[0].id for node in assigned]
    assert names and [name for name in names if names.count(name) > 1] == []


def test_every_doubt_policy_and_term_has_its_words():
    source = (CORE / "wording" / "doubts.py").read_text("utf-8")
    assert [kind for kind in doubts() if f".{kind.__name__}" not in source] == []
    assert (set(TITLES), set(NO_OPTIMUM), set(TERM_WORDS)) == (set(POLICIES), set(NoOptimum), set(TERMS))


def test_a_new_policy_needs_only_its_options_and_its_title(monkeypatch):
    """An overhaul at a round 10,000 hours, which under minimal repair costs (1 + 3 (10/16)²) / 10,000 an hour."""
    rule = Schedule(overhaul=10_000)
    monkeypatch.setitem(POLICIES, "fixed", Policy("fixed", 15, lambda machine, _: one_schedule(machine, rule)))
    monkeypatch.setitem(TITLES, "fixed", "Fixed overhaul")
    comparison = priced(candidates_of(IntensityModel(Form(), 16_000, 2.0)), 3)
    found = compared(TypedAnalysis(Settings(), ResultCache()), comparison)["policies"]["fixed"]
    assert (found["rule"], found["cost_rate"]) == ("Overhaul every 10,000 hours.", pytest.approx(2.171875e-4))
    assert "Fixed overhaul" in comparison_bars(comparison, 1, "").data[0].y
    assert PolicySetting(chosen="fixed").chosen == "fixed"

"""The commands as Python functions. Each result has the keys that the command's `--json` prints.

>>> from reliability_core import api
>>> api.Export("data/demo-mine.csv", subsystem="Hydraulics").fit()["model"]["pm"]
'ara-inf'
"""

import json
from collections.abc import Callable, Mapping, Sequence
from functools import wraps
from os import PathLike
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

import pandas as pd

from reliability_core.analysis.life_tables import holds_lives, requested_lives, requested_table
from reliability_core.analysis.overrides import with_limit, with_policy, with_prices
from reliability_core.analysis.request import Request
from reliability_core.analysis.typed import typed_analysis
from reliability_core.errors import InputError, without_flags
from reliability_core.intake.meaning.questions import Meaning, OpenQuestions
from reliability_core.intake.reading.tables import Source
from reliability_core.intake.recipe import Recipe
from reliability_core.report import answers, lives
from reliability_core.report.content import report_for
from reliability_core.report.rendering import to_html
from reliability_core.report.understood import understood
from reliability_core.wording.reading import fleet_warnings, reading_notes

__all__ = ["Export", "InputError", "model", "read", "simulate"]

File = str | PathLike[str]
_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


def _in_python_terms(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Errors name arguments, and no flags."""

    @wraps(function)
    def call(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
        try:
            return function(*args, **kwargs)
        except OpenQuestions as error:
            raise InputError(f"{error} The likeliest answers are: {_as_arguments(error.questions)}") from None
        except InputError as error:
            raise InputError(without_flags(error)) from None

    return call


def _as_arguments(questions: Sequence[Meaning]) -> str:
    arguments: dict[str, dict[str, str]] = {}
    for meaning in questions:
        tabled = meaning.place[0] in ("columns", "kinds", "uses")
        key = meaning.name if tabled else ".".join(meaning.place)
        arguments.setdefault(meaning.place[0] if tabled else "answers", {})[key] = meaning.value
    return ", ".join(f"{name}={value!r}" for name, value in arguments.items())


def _sources(tables: Sequence[File | pd.DataFrame]) -> list[Source]:
    """The first DataFrame is named "table", the next "table 2", and so on."""
    found, frames = [], 0
    for table in tables:
        if isinstance(table, pd.DataFrame):
            frames += 1
            text = table.to_csv(index=any(name is not None for name in table.index.names), float_format=_unambiguous)
            found.append(Source("table" if frames == 1 else f"table {frames}", text.encode()))
        else:
            found.append(Source.from_path(Path(table)))
    return found


def _unambiguous(value: float) -> str:
    """1.234 could be read as a thousand and more, and 1.2340 cannot."""
    text = repr(float(value)).removesuffix(".0")
    return text + "0" * (len(text.partition(".")[2]) == 3 and "e" not in text)


def _recipe(path: File | None) -> Recipe | None:
    return Recipe.from_json(Source.from_path(Path(path)).data) if path else None


def _names(names: Sequence[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def _plain(content: answers.Json) -> dict[str, Any]:
    return dict(json.loads(answers.dumps(content)))


class Export:
    """Exports, side files, tables of lives, DataFrames or a study, read once. Bad input raises `InputError`.

    `columns`, `kinds` and `uses` say what columns, work types and tables mean; `answers` takes any other key of a
    recipe. `notes` says what was assumed, changed or left out, as the commands do on standard error.
    """

    @_in_python_terms
    def __init__(
        self,
        file: File | pd.DataFrame,
        *more: File | pd.DataFrame,
        recipe: File | None = None,
        assets: Sequence[str] = (),
        subsystem: str | None = None,
        fleet: str | None = None,
        columns: Mapping[str, str] | None = None,
        kinds: Mapping[str, str] | None = None,
        uses: Mapping[str, str] | None = None,
        answers: Mapping[str, object] | None = None,
    ) -> None:
        tables = {"columns": columns, "kinds": kinds, "uses": uses}
        given = [((name, str(key)), value) for name, table in tables.items() for key, value in (table or {}).items()]
        others = [(Recipe.place_of(key), value) for key, value in (answers or {}).items()]
        sources = _sources((file, *more))
        self._request = Request(sources, _recipe(recipe), [*given, *others], _names(assets), subsystem, fleet)
        try:
            self.notes = [*reading_notes(self._request.intake), *fleet_warnings(self._request)]
        except InputError:
            if not holds_lives(self._request):
                raise
            self.notes = list(requested_table(self._request).notes)

    @_in_python_terms
    def read(self) -> dict[str, Any]:
        """What was understood. For a file with open questions, use the function `read`."""
        return _plain(understood(self._request.reading))

    @_in_python_terms
    def events(self) -> pd.DataFrame:
        """The cleaned event log."""
        return answers.events(self._request).frame.copy()

    @_in_python_terms
    def kpis(self) -> dict[str, Any]:
        """Availability, MTBF, MTTR and cost per hour: in all, and by month, asset and subsystem."""
        return _plain(answers.kpis(self._request))

    @_in_python_terms
    def trend(self) -> dict[str, Any]:
        """The trend tests and their verdict."""
        return _plain(answers.trend(self._request))

    @_in_python_terms
    def fit(
        self, *, repair: str | None = None, pm: str | None = None, covariates: Sequence[str] = ()
    ) -> dict[str, Any]:
        """The intensity model. With neither effect named, the best is chosen."""
        return _plain(answers.fit(self._request, self._request.analysis(repair, pm, _names(covariates))))

    @_in_python_terms
    def reliability(
        self,
        *,
        horizon: float | None = None,
        repair: str | None = None,
        pm: str | None = None,
        covariates: Sequence[str] = (),
    ) -> dict[str, Any]:
        """Each asset's chance of no failure until its next service, or over `horizon` in the unit of age."""
        analysis = self._request.analysis(repair, pm, _names(covariates))
        return _plain(answers.reliability(self._request, analysis, horizon))

    @_in_python_terms
    def policy(
        self,
        *,
        pm_cost: float | None = None,
        failure_cost: float | None = None,
        overhaul_cost: float | None = None,
        repair: str | None = None,
        pm: str | None = None,
        covariates: Sequence[str] = (),
        target_reliability: float | None = None,
        pm_factors: str | None = None,
        conditions: Mapping[str, float] | None = None,
    ) -> dict[str, Any]:
        """The policies compared. A cost that is not given comes from the file."""
        analysis = self._request.analysis(repair, pm, _names(covariates))
        analysis = with_prices(analysis, pm_cost, failure_cost, overhaul_cost, {})
        analysis = with_limit(analysis, target_reliability, pm_factors, conditions or {})
        return _plain(answers.policy(self._request, analysis, own_visits=pm_cost is not None))

    @_in_python_terms
    def plan(self, *, policy: str | None = None) -> dict[str, Any]:
        """The next jobs and the calendar, under today's practice and any decisions, or else the named policy."""
        return _plain(answers.plan(self._request, with_policy(self._request.analysis(), policy)))

    @_in_python_terms
    def life(self, *, pm_cost: float | None = None, failure_cost: float | None = None) -> dict[str, Any]:
        """Each component's life and change-out age, and for an export the budget. Costs are of one change-out."""
        return _plain(lives.life(requested_lives(self._request, pm_cost, failure_cost)))

    @_in_python_terms
    def simulate(self, *, replications: int | None = None, seed: int | None = None) -> dict[str, Any]:
        """A year of the fleet that the records describe."""
        return _plain(answers.simulate(self._request, replications, seed))

    @_in_python_terms
    def report(self) -> str:
        """The report for management, as HTML."""
        return to_html(report_for(self._request))


@_in_python_terms
def read(file: File | pd.DataFrame, *more: File | pd.DataFrame, recipe: File | None = None) -> dict[str, Any]:
    """What was understood of some files, with any questions that would make `Export` raise."""
    return _plain(understood(Request(_sources((file, *more)), _recipe(recipe)).reading))


@_in_python_terms
def model(
    *,
    beta: float,
    eta: float,
    repair: str | None = None,
    theta: Mapping[str, float] | None = None,
    every: Mapping[str, float] | None = None,
    coefficients: Mapping[str, float] | None = None,
    conditions: Mapping[str, float] | None = None,
    pm_cost: float | None = None,
    failure_cost: float | None = None,
    overhaul_cost: float | None = None,
    service_costs: Mapping[str, float] | None = None,
    target_reliability: float | None = None,
    pm_factors: str | None = None,
) -> dict[str, Any]:
    """The policies compared for a typed power law, in hours, with the keys of `Export.policy`.

    `theta` is by "repair" and PM type. `every` gives today's hours between the jobs of each PM type, and "overhaul".
    """
    typed = typed_analysis(beta, eta, repair, theta or {}, every or {}, coefficients or {}, conditions or {})
    typed = with_prices(typed, pm_cost, failure_cost, overhaul_cost, service_costs or {})
    typed = with_limit(typed, target_reliability, pm_factors, {})
    return _plain(answers.compared(typed, typed.comparison()))


@_in_python_terms
def simulate(scenario: File) -> dict[str, Any]:
    """Run a scenario file, or the fleet of an export or a study."""
    return _plain(answers.simulate(Request(_sources([scenario]))))

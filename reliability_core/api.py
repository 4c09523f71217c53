"""The commands as Python functions. Each result has the keys that the command's `--json` prints.

>>> from reliability_core import api
>>> api.Export("data/demo-mine.csv", subsystem="Hydraulics").fit()["model"]["pm"]
'ara-inf'
"""

import json
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from reliability_core.analysis.details import diagnosis
from reliability_core.analysis.loading import analysis_of
from reliability_core.cli import outputs
from reliability_core.cli.inputs import Input
from reliability_core.cli.questions import understood
from reliability_core.cli.requests import analysis_for, comparison_at
from reliability_core.errors import InputError
from reliability_core.fleet.results import simulate_fleet
from reliability_core.fleet.scenario import Scenario
from reliability_core.intake.reading.tables import Source

__all__ = ["Export", "InputError", "read", "simulate"]


class Export:
    """Exports, side files or a saved study, read and cleaned once. Bad input raises `InputError`.

    `notes` says what was assumed, changed or left out, as the commands do on standard error.
    """

    def __init__(
        self,
        file: str | PathLike[str],
        *more: str | PathLike[str],
        recipe: str | PathLike[str] | None = None,
        assets: Sequence[str] = (),
        subsystem: str | None = None,
        fleet: str | None = None,
        columns: Mapping[str, str] | None = None,
        kinds: Mapping[str, str] | None = None,
        uses: Mapping[str, str] | None = None,
    ) -> None:
        self._given = Input(
            [Path(path) for path in (file, *more)],
            recipe=Path(recipe) if recipe else None,
            assets=_names(assets),
            subsystem=subsystem,
            fleet=fleet,
            columns=_pairs(columns),
            kinds=_pairs(kinds),
            uses=_pairs(uses),
        )
        self._subsystem = self._given.study.settings.selection.subsystem
        self.notes = [*self._given.notes(), *self._given.fleet_warnings()]

    def _warned(self, content: outputs.Json) -> dict[str, Any]:
        return _plain(outputs.warned(content, self._given.warnings()))

    def read(self) -> dict[str, Any]:
        """What was understood. For a file with open questions, use the function `read`."""
        return _plain(understood(self._given.reading))

    def events(self) -> pd.DataFrame:
        """The cleaned event log."""
        return analysis_of(self._given.whole_study, self._given.cache).log.of_subsystem(self._subsystem).frame.copy()

    def trend(self) -> dict[str, Any]:
        analysis = analysis_for(self._given)
        return self._warned(
            outputs.trend(diagnosis(analysis, self._subsystem), analysis.histories(self._subsystem).notes)
        )

    def fit(
        self, *, repair: str | None = None, pm: str | None = None, covariates: Sequence[str] = ()
    ) -> dict[str, Any]:
        return self._warned(
            outputs.fit(analysis_for(self._given, repair, pm, _names(covariates)).assessment(self._subsystem))
        )

    def policy(
        self,
        *,
        pm_cost: float | None = None,
        failure_cost: float | None = None,
        overhaul_cost: float | None = None,
        repair: str | None = None,
        pm: str | None = None,
    ) -> dict[str, Any]:
        """A cost that is not given comes from the file."""
        analysis = analysis_for(self._given, repair, pm)
        return self._warned(outputs.policy(comparison_at(analysis, pm_cost, failure_cost, overhaul_cost, {})))


def read(
    file: str | PathLike[str], *more: str | PathLike[str], recipe: str | PathLike[str] | None = None
) -> dict[str, Any]:
    """What was understood of some files, with any questions that would make `Export` raise."""
    return _plain(
        understood(Input([Path(path) for path in (file, *more)], recipe=Path(recipe) if recipe else None).reading)
    )


def simulate(scenario: str | PathLike[str]) -> dict[str, Any]:
    """Run a scenario file."""
    return _plain(outputs.simulation(simulate_fleet(Scenario.from_toml(Source.from_path(Path(scenario)).data))))


def _pairs(answers: Mapping[str, str] | None) -> list[str]:
    return [f"{name}={value}" for name, value in (answers or {}).items()]


def _names(names: Sequence[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def _plain(content: outputs.Json) -> dict[str, Any]:
    return dict(json.loads(outputs.dumps(content)))

"""A scenario's lists as flat tables that a person can edit, and back."""

import re
from typing import Any

import pandas as pd

from reliability_core.errors import InputError
from reliability_core.fleet.scenario import Block, Duration, Scenario, Spare
from reliability_core.words import quoted

_DURATIONS = ("life", "repair_time", "preventive_time")
_BLOCK_TEXTS = ("asset", "subsystem", *_DURATIONS, "repair", "pm_theta")
_BLOCK_COLUMNS = (
    "asset",
    "subsystem",
    "life",
    "repair_time",
    "repair_cost",
    "repair",
    "theta",
    "age",
    "pm_theta",
    "replace_at",
    "preventive_time",
    "preventive_cost",
)


def _spelled(values: dict[str, float]) -> str:
    return ", ".join(f"{name}={value!r}".removesuffix(".0") for name, value in values.items())


def _numbers(text: str, where: str) -> dict[str, float]:
    pairs = re.findall(r"\s*([^=]+?)\s*=\s*([-+0-9.eE]+)\s*(?:,|$)", text)
    try:
        if len(pairs) == text.count("=") and (pairs or not text.strip()):
            return {name: float(value) for name, value in pairs}
    except ValueError:
        pass
    raise InputError(
        f"{where} has {quoted(text)}. Write name=number, with commas between, as in: weibull shape=2, scale=1500."
    )


def _frame(rows: list[dict[str, Any]], columns: tuple[str, ...], texts: tuple[str, ...]) -> pd.DataFrame:
    return pd.DataFrame(rows, columns=columns).astype({name: "string" if name in texts else float for name in columns})


def _filled(table: pd.DataFrame) -> list[dict[str, Any]]:
    """Each row's filled cells. A row with none is being added, and is skipped."""
    rows = [
        {name: value for name, value in row.items() if not pd.isna(value) and value != ""}
        for row in table.to_dict("records")
    ]
    return [row for row in rows if row]


def block_rows(scenario: Scenario) -> pd.DataFrame:
    """A row for each block, with distributions of hours as text. The rarer fields are not shown."""

    def row(block: Block) -> dict[str, Any]:
        times: dict[str, Duration | None] = {name: getattr(block, name) for name in _DURATIONS}
        spelled = {
            name: time
            and f"{time.distribution} {_spelled(time.model_dump(exclude_none=True, exclude={'distribution'}))}"
            for name, time in times.items()
        }
        return dict(block) | spelled | {"pm_theta": _spelled(block.pm_theta)}

    return _frame([row(block) for block in scenario.blocks], _BLOCK_COLUMNS, _BLOCK_TEXTS)


def with_block_rows(scenario: Scenario, table: pd.DataFrame) -> Scenario:
    """The scenario with these blocks. A block keeps the fields that the table does not show."""
    known, blocks = {(block.asset, block.subsystem): block for block in scenario.blocks}, []
    for i, row in enumerate(_filled(table), 1):
        for name in set(_DURATIONS) & set(row):
            family, _, given = row[name].strip().partition(" ")
            row[name] = {"distribution": family.lower()} | _numbers(given, f"Row {i}, {name},")
        row["pm_theta"] = _numbers(row.get("pm_theta", ""), f"Row {i}, pm_theta,")
        old = known.get((row.get("asset", ""), row.get("subsystem", "")))
        hidden = {name: value for name, value in old or () if name not in _BLOCK_COLUMNS}
        if old and (row.get("age", 0), row.get("repair")) != (old.age, old.repair):
            hidden |= {"recent_age": None, "reduction": 0.0}
        blocks.append(hidden | row)
    assets = {block.get("asset") for block in blocks}
    return scenario.changed(blocks=blocks, assets=[asset for asset in scenario.assets if asset.name in assets])


def service_rows(scenario: Scenario) -> pd.DataFrame:
    """A row for each tier of service. `every` is in running hours, not in visits."""
    services = scenario.services
    rows = [dict(tier) | {"every": tier.multiple * services.interval} for tier in services.tiers] if services else []
    return _frame(rows, ("name", "every", "duration", "cost"), ("name",))


def with_service_rows(scenario: Scenario, table: pd.DataFrame) -> Scenario:
    """The scenario with these services. Blocks lose the `pm_theta` of any tier that is gone."""
    rows = _filled(table)
    if any(row.get("every", 0) <= 0 for row in rows):
        raise InputError("Give each service the hours between two of its kind, under every.")
    interval = min((row["every"] for row in rows), default=0)
    for row in rows:
        multiple = row.pop("every") / interval
        if abs(multiple - round(multiple)) > 1e-6:
            raise InputError(
                f"Each service must come at a whole multiple of the shortest interval, {interval:g} hours."
            )
        row["multiple"] = round(multiple)
    names = {row.get("name") for row in rows}
    blocks = [
        b.changed(pm_theta={name: theta for name, theta in b.pm_theta.items() if name in names})
        for b in scenario.blocks
    ]
    stacked = bool(scenario.services and scenario.services.stacked)
    return scenario.changed(
        services={"interval": interval, "tiers": rows, "stacked": stacked} if rows else None, blocks=blocks
    )


def spare_rows(scenario: Scenario) -> pd.DataFrame:
    """A row for each pool of spares. `lead_time` is in hours, and `holding_cost` is per part and hour."""
    return _frame([dict(spare) for spare in scenario.spares], tuple(Spare.model_fields), ("name",))


def with_spare_rows(scenario: Scenario, table: pd.DataFrame) -> Scenario:
    """The scenario with these pools. A block with no pool takes the one named after its subsystem."""
    rows = _filled(table)
    names = {row.get("name") for row in rows}
    blocks = [
        b.changed(spare=b.spare if b.spare in names else b.subsystem if b.subsystem in names else None)
        for b in scenario.blocks
    ]
    changed = scenario.changed(spares=rows, blocks=blocks)
    if unused := [spare.name for spare in changed.spares if spare.name not in {block.spare for block in blocks}]:
        raise InputError(f"No block would use {quoted(unused[0])}. Name the pool after a subsystem.")
    return changed


def gate_rows(scenario: Scenario) -> pd.DataFrame:
    """A row for each gate that the scenario names. Those that `tree_of` adds are not shown."""
    rows = [dict(gate) | {"inputs": ", ".join(gate.inputs)} for gate in scenario.gates]
    return _frame(rows, ("name", "kind", "needed", "inputs"), ("name", "kind", "inputs"))


def with_gate_rows(scenario: Scenario, table: pd.DataFrame) -> Scenario:
    """The scenario with these gates. Inputs are split at commas, so no name can hold one."""
    gates = [
        row | {"inputs": [name.strip() for name in row.get("inputs", "").split(",") if name.strip()]}
        for row in _filled(table)
    ]
    return scenario.changed(gates=gates)

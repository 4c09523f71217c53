"""Which column plays which role, and what each table is for: by heading, confirmed by the values."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import pandas as pd

from reliability_core.errors import InputError
from reliability_core.events import COLUMNS, FLEET
from reliability_core.intake.meaning.looks import CHECKS, are_dates, are_flags, are_numbers, names_work, share_of
from reliability_core.intake.meaning.loose_headings import LOOSE_ROLES, hints_at, is_part_of_cost
from reliability_core.intake.meaning.work_types import is_known_type
from reliability_core.intake.reading.dates import read_dates
from reliability_core.intake.reading.headings import ROLES, key_of, roles_for
from reliability_core.intake.reading.numbers import is_blank, read_numbers
from reliability_core.intake.reading.tables import Table
from reliability_core.intake.recipe import Recipe, Use
from reliability_core.words import listed, quoted


@dataclass(frozen=True, eq=False)
class Mapped:
    """`columns` gives the heading for each role. `by_values` are the roles for which no known heading spoke."""

    table: Table
    use: Use
    columns: dict[str, str]
    by_values: tuple[str, ...] = ()
    is_event_log: bool = False

    def texts(self, role: str) -> pd.Series:
        cells = self.table.cells
        return cells[self.columns[role]] if role in self.columns else pd.Series("", cells.index, "string[pyarrow]")

    @property
    def cost_parts(self) -> list[str]:
        """With no column of totals, the further columns that add to the cost, such as parts to labour."""
        if not is_part_of_cost(self.columns.get("cost", "")):
            return []
        return [h for h in self.table.cells if is_part_of_cost(h) and h not in self.columns.values()]

    @property
    def timing(self) -> str | None:
        """The role that places events in time."""
        roles = ("age",) if self.is_event_log else ("timestamp", "age", "meter", "gap")
        return next((role for role in roles if role in self.columns), None)


_ORDER_OF_CHOICE = [
    "asset", "timestamp", "end", "start_time", "end_time", "event", "pm_type", "meter", "age", "gap",
]  # fmt: skip


@dataclass
class _Guess:
    """The columns of one table, while roles are being handed out."""

    cells: pd.DataFrame
    columns: dict[str, str]
    samples: dict[str, pd.Series] = field(init=False)
    fullness: dict[str, float] = field(init=False)

    def __post_init__(self) -> None:
        spread = self.cells.iloc[:: len(self.cells) // 5000 + 1]
        filled = {heading: spread[heading][~is_blank(spread[heading])] for heading in spread}
        filled = {
            h: v if set(v.iloc[:99]) <= {"0"} else v[~v.str.contains(r"^0[0./ -]{7,}$")] for h, v in filled.items()
        }
        self.fullness = {heading: len(values) / max(len(spread), 1) for heading, values in filled.items()}
        self.samples = {heading: values.iloc[:: len(values) // 300 + 1] for heading, values in filled.items()}

    def free(self) -> list[str]:
        return [heading for heading in self.samples if heading not in self.columns.values()]

    def headed(self, role: str) -> list[str]:
        """The free columns whose heading suggests the role and whose values allow it, the likeliest first."""
        ranks = {heading: roles_for(heading)[role] for heading in self.free() if role in roles_for(heading)}
        allowed = [h for h in ranks if len(self.samples[h]) and CHECKS.get(role, lambda _: True)(self.samples[h])]
        if role == "description":
            # "Description" can head the job, the equipment and the location. The job's varies most.
            return sorted(
                allowed, key=lambda h: (are_numbers(self.samples[h]), ranks[h] > 8, -self.samples[h].nunique())
            )
        needed = 0.5 if role in ("asset", "event", "order") else 0.15
        ordered = sorted(allowed, key=lambda heading: (self.fullness[heading] < needed, ranks[heading]))
        if role == "event" and len(ordered) > 1:
            # An order type may be one code for all, or name the trade, while another column says what the work was.
            first = self.samples[ordered[0]]
            if first.nunique() == 1 or share_of([is_known_type(text) for text in first]) < 0.3:
                ordered.sort(key=lambda heading: not names_work(self.samples[heading]))
        return ordered

    def give(self, role: str, candidates: Sequence[str]) -> bool:
        if role in self.columns or not candidates:
            return False
        self.columns[role] = candidates[0]
        return True


def map_tables(tables: Sequence[Table], recipe: Recipe) -> list[Mapped]:
    for role, heading in recipe.columns.items():
        if heading and not any(_find(table, heading) for table in tables):
            headings = dict.fromkeys(name for table in tables for name in table.cells)
            raise InputError(
                f"There is no column {quoted(heading)} for the role {role}. The columns are {listed(headings, 40)}."
            )
    mapped = [_map(table, recipe) for table in tables]
    main = max(
        mapped, key=lambda m: (m.timing is not None, "event" in m.columns, not _like_readings(m), len(m.table.cells))
    )
    files = {table.file: sum(other.file == table.file for other in tables) for table in tables}
    uses = [recipe.uses.get(m.table.sheet or m.table.file) or _use(m, main, files[m.table.file] > 1) for m in mapped]
    return [
        replace(_map(m.table, recipe, f"{use}.") if use in ("readings", "assets") else m, use=use)
        for m, use in zip(mapped, uses, strict=True)
    ]


def _find(table: Table, heading: str) -> str | None:
    return (
        heading
        if heading in table.cells
        else next((h for h in table.cells if key_of(h) == key_of(heading) != ""), None)
    )


def _map(table: Table, recipe: Recipe, prefix: str = "") -> Mapped:
    """A side file takes the choices that have its prefix, and the plain ones that name one of its columns."""
    wanted = {role: heading for role, heading in recipe.columns.items() if "." not in role and (heading or not prefix)}
    wanted |= {
        role.removeprefix(prefix): heading
        for role, heading in recipe.columns.items()
        if prefix and role.startswith(prefix)
    }
    chosen = {role: found for role, heading in wanted.items() if heading and (found := _find(table, heading))}
    refused = {role for role, heading in wanted.items() if not heading}
    own = {name: found for name in (*COLUMNS[:-1], FLEET) if (found := _find(table, name))}
    is_event_log = all(role in own and chosen.get(role, own[role]) == own[role] for role in COLUMNS[:3])
    if is_event_log:
        chosen = {role: h for role, h in own.items() if role not in refused and h not in chosen.values()} | chosen
    guess = _Guess(table.cells, chosen)
    timed = {"age", "meter", "gap"}
    for role in dict.fromkeys([*_ORDER_OF_CHOICE, *ROLES]):
        dated = "timestamp" in guess.columns
        skip = (
            role in refused
            or (is_event_log and role not in ("downtime", "cost", "subsystem", "pm_type"))
            or (role in timed and bool(timed & set(guess.columns)))
            or (role in ("start_time", "end_time", "end") and not dated)
        )
        if not skip:
            guess.give(role, [h for h in guess.headed(role) if _suits(role, h, guess)])
        if role == "event" and role not in refused:
            # A heading such as PMType holds work types where no other column does.
            guess.give(role, guess.headed("pm_type"))
    if "status" in guess.columns and not {"event"} & {*guess.columns, *refused} and "status" not in wanted:
        # Down or Standby in a delay log; Failed or Suspended in a table of lives.
        sample = guess.samples[guess.columns["status"]]
        if names_work(sample) or {"f"} <= set(sample.str.lower()) <= {"f", "s", "suspended"}:
            guess.columns["event"] = guess.columns.pop("status")
    by_values = () if is_event_log else _by_values(guess, refused)
    if not is_event_log and "timestamp" in guess.columns and "other_date" not in refused:
        gappy = (table.cells[guess.columns["timestamp"]].str.strip("0./- ") == "").any()
        guess.give("other_date", guess.headed("timestamp") if gappy else [])
    return Mapped(table, "work", guess.columns, by_values, is_event_log)


def _suits(role: str, heading: str, guess: _Guess) -> bool:
    sample = guess.samples[heading]
    if role == "downtime":
        # Maximo's Downtime is a yes/no flag.
        return not (are_flags(sample) and (len(sample) > 8 or "end" in guess.columns))
    if role == "age" and "timestamp" in guess.columns and "asset" in guess.columns:
        # Beside a date, "Hours" is as likely to be labour or downtime. An age keeps rising, or else keeps falling.
        head = guess.cells.head(5000)
        dates = read_dates(head[guess.columns["timestamp"]])
        rows = pd.DataFrame({"asset": head[guess.columns["asset"]], "age": read_numbers(head[heading]).as_point})
        rows["asset"] = rows["asset"].replace("", pd.NA).ffill()
        steps = (
            rows.assign(at=dates.seconds(dates.open_orders()[0]))
            .sort_values("at")
            .groupby("asset")["age"]
            .diff()
            .dropna()
        )
        return share_of((steps >= 0).to_numpy()) > 0.75
    return True


def _by_values(guess: _Guess, refused: set[str]) -> tuple[str, ...]:
    """Roles that no heading claimed, where one column plainly looks the part."""
    found = []

    def offer(role: str, looks: Callable[[pd.Series], bool], fullness: float = 0.7) -> None:
        if role not in refused and role not in guess.columns:
            unnamed = [h for h in guess.free() if guess.fullness[h] >= fullness and not roles_for(h)]
            if guess.give(role, [h for h in unnamed if looks(guess.samples[h])]):
                found.append(role)

    def spelled_dates(sample: pd.Series) -> bool:
        return are_dates(sample) and not are_numbers(sample)

    # "Start time" and "Time" may hold whole timestamps.
    for role, clock in (("timestamp", "start_time"), ("end", "end_time")):
        if role not in refused:
            guess.give(role, [h for h in guess.free() if clock in roles_for(h) and spelled_dates(guess.samples[h])])
    if "commissioned" not in guess.columns:
        offer("timestamp", spelled_dates)
    found += _by_words(guess, refused)
    offer("event", lambda s: s.nunique() <= 20 and share_of([is_known_type(text) for text in s]) >= 0.6)
    offer(
        "description",
        lambda s: (
            share_of(s.str.contains(r"[^0-9 ] [^ ]").to_numpy(dtype=bool)) > 0.6 and s.nunique() > min(len(s) / 2, 12)
        ),
    )
    offer(
        "asset",
        lambda s: (
            s.nunique() <= 0.6 * len(s)
            and not are_numbers(s)
            and not are_dates(s)
            and share_of(s.str.contains("[0-9]").to_numpy(dtype=bool)) > 0.9
        ),
        0.9,
    )
    return tuple(found)


def _by_words(guess: _Guess, refused: set[str]) -> list[str]:
    found, dated = [], "timestamp" in guess.columns
    for role in LOOSE_ROLES:
        taken = (role == "meter" and bool({"age", "gap"} & set(guess.columns))) or (role == "end" and not dated)
        headings = [
            heading
            for heading in guess.free()
            if hints_at(heading, role)
            and len(guess.samples[heading])
            and CHECKS[role](guess.samples[heading])
            and _suits("age" if role == "meter" else role, heading, guess)
        ]
        if role not in refused and not taken and guess.give(role, sorted(headings, key=is_part_of_cost)):
            found.append(role)
    # Under a two-row heading such as Down and Up, the date and the time each come twice.
    for start, end in (("timestamp", "end"), ("start_time", "end_time")):
        twin = f"{guess.columns.get(start)} (2)"
        if end not in refused and twin in guess.free() and CHECKS[end](guess.samples[twin]) and guess.give(end, [twin]):
            found.append(end)
    return found


def _like_readings(mapped: Mapped) -> bool:
    roles = set(mapped.columns)
    return (
        {"asset", "timestamp"} <= roles
        and bool(roles & {"meter", "age"})
        and not roles & {"event", "order", "cost", "downtime", "end"}
    )


def _use(mapped: Mapped, main: Mapped, one_of_several_sheets: bool) -> Use:
    roles = set(mapped.columns)
    if mapped is main:
        return "work"
    if mapped.table.cells.empty:
        return "ignore"
    if _like_readings(mapped) and not _like_readings(main):
        return "readings"
    if (
        "asset" in roles
        and (roles & {"commissioned", "retired"} or mapped.timing is None)
        and not roles & {"downtime", "order", *(() if "commissioned" in roles else ("cost",))}
    ):
        names = mapped.texts("asset")
        if names.nunique() > 0.8 * len(names) and (
            not one_of_several_sheets or roles & {"commissioned", "retired", "fleet"}
        ):
            return "assets"
    alike = mapped.timing == main.timing and all(
        (role in roles) == (role in main.columns) for role in ("asset", "event")
    )
    jobless = "event" in main.columns and not roles & {"event", "description", "order", "downtime", "end", "breakdown"}
    return "work" if alike or not (one_of_several_sheets or jobless) else "ignore"

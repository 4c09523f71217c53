"""Each table's use and each column's role: the recipe's word, or else a guess that says how sure it is."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from reliability_core.errors import InputError
from reliability_core.intake.meaning.columns.first_guess import first_guess
from reliability_core.intake.meaning.columns.roles import Roles, Samples, find_heading
from reliability_core.intake.meaning.columns.second_look import second_look
from reliability_core.intake.meaning.columns.unused import unused_columns
from reliability_core.intake.meaning.kinds import LISTED, UNTYPED
from reliability_core.intake.meaning.mapped import WORK_USES, Mapped
from reliability_core.intake.meaning.questions import Guess, Meanings
from reliability_core.intake.meaning.shapes import reshaped
from reliability_core.intake.meaning.uses import TOTALS, USES, guess_uses, plain_uses, stated_use, table_key
from reliability_core.intake.reading.headings import ROLES
from reliability_core.intake.reading.tables import Table
from reliability_core.intake.recipe import Recipe
from reliability_core.words import listed, lower_first, quoted


@dataclass(frozen=True, eq=False)
class _Candidate:
    table: Table
    samples: Samples
    recipe: Recipe

    def chosen(self, prefix: str) -> dict[str, str]:
        """A table takes the choices that have its prefix, and the plain ones that name one of its columns."""
        side, columns = prefix in ("readings.", "assets."), self.recipe.columns
        wanted = {role: h for role, h in columns.items() if "." not in role and (h or not side)}
        wanted |= {key.rpartition(".")[2]: h for key, h in columns.items() if key.rpartition(".")[0] + "." == prefix}
        found = {role: find_heading(self.table, heading) if heading else "" for role, heading in wanted.items()}
        return {role: heading for role, heading in found.items() if heading is not None}

    def roles(self, chosen: Mapping[str, str], first_release: bool = False, side: bool = False) -> Roles:
        guess = first_guess(Roles(self.table, self.samples, chosen, first_release))
        has_types = stated_use(self.table, self.recipe) not in LISTED and UNTYPED not in self.recipe.kinds
        return guess if first_release or side else second_look(guess, has_types, list(self.recipe.kinds))


def _mapped(roles: Roles, use: str = "work", prefix: str = "") -> Mapped:
    return Mapped(roles.table, use, roles.columns, roles.is_event_log, prefix)


def map_tables(tables: Sequence[Table], meanings: Meanings) -> list[Mapped]:
    recipe = meanings.recipe
    tables = tables if recipe.keeps_guesses else [reshaped(table) for table in tables]
    _check_choices(tables, recipe)
    for table in tables:
        if table.encodings:
            guess = Guess(table.encodings[0], "open", f"{quoted(table.file)} does not state it, and reads as either")
            meanings.settle(("encoding",), "The encoding", {name: name for name in table.encodings}, guess)
    candidates = [_Candidate(table, Samples(table.cells), recipe) for table in tables]
    guessed = [one.roles(one.chosen(f"{table_key(one.table)}.")) for one in candidates]
    uses = _settle_uses(candidates, guessed, meanings)
    layouts = {tuple(one.table.cells) for one, use in zip(candidates, uses, strict=True) if use in WORK_USES}
    mapped = []
    for one, roles, use in zip(candidates, guessed, uses, strict=True):
        side = use in ("readings", "assets")
        prefix = f"{use}." if side else f"{table_key(one.table)}." if len(layouts) > 1 else ""
        roles = one.roles(one.chosen(prefix), side=True) if side else roles
        columns = roles.columns if use == "ignore" else _settle_columns(one, roles, prefix, side, meanings)
        final = replace(_mapped(roles, use, prefix), columns=columns)
        mapped.append(replace(final, unused=unused_columns(roles, final.spare)) if use in WORK_USES else final)
    return mapped


def _check_choices(tables: Sequence[Table], recipe: Recipe) -> None:
    present = {"", "readings", "assets", *map(table_key, tables)}
    for role, heading in recipe.columns.items():
        if heading and role.rpartition(".")[0] in present and not any(find_heading(t, heading) for t in tables):
            headings = dict.fromkeys(name for table in tables for name in table.cells)
            raise InputError(
                f"There is no column {quoted(heading)} for the role {role}. The columns are {listed(headings, 40)}."
            )


def _settle_uses(candidates: Sequence[_Candidate], guessed: Sequence[Roles], meanings: Meanings) -> list[str]:
    recipe, uses = meanings.recipe, []
    guesses = guess_uses([_mapped(roles) for roles in guessed], recipe)
    released: Sequence[str | None] = [None] * len(candidates)
    if recipe.keeps_guesses:
        released = plain_uses([_mapped(one.roles(one.chosen(""), first_release=True)) for one in candidates])
    for one, guess, old in zip(candidates, guesses, released, strict=True):
        answer = stated_use(one.table, recipe)
        if answer is None and guess.value in WORK_USES and UNTYPED in recipe.kinds:
            answer = "work"
        subject = f"The {'sheet' if one.table.sheet else 'file'} {quoted(table_key(one.table))}"
        place = ("uses", table_key(one.table))
        uses.append(meanings.settle(place, subject, USES, guess, released=old, answer=answer))
    if "lives" in uses and not set(uses) & set(WORK_USES):
        raise InputError("A table of lives has no history of machines. Use it under Component life, or minerel life.")
    uses = ["ignore" if use == "lives" else use for use in uses]
    totals = [one.table.name for one, guess in zip(candidates, guesses, strict=True) if guess.basis == "totals"]
    if totals and not set(uses) & set(WORK_USES):
        raise InputError(
            f"{quoted(totals[0])} is a summary. {TOTALS}, so it cannot say when each failure happened. Export the work "
            "orders or the stoppages themselves: one row for each, with its machine, date and work type."
        )
    return uses


def _settle_columns(one: _Candidate, roles: Roles, prefix: str, side: bool, meanings: Meanings) -> dict[str, str]:
    # What would have been guessed without the user's choices keeps each question in its place once it is answered.
    unaided = one.roles({}, side=side) if roles.chosen else roles
    released = one.roles(roles.chosen, first_release=True).columns if meanings.recipe.keeps_guesses else None
    options = {heading: quoted(heading) for heading in one.table.cells} | {"": "none"}
    columns = {}
    for role in (role for role in ROLES if role in {*roles.columns, *roles.chosen, *roles.doubts, *(released or ())}):
        source = unaided if role in roles.chosen else roles
        heading = source.columns.get(role, "")
        certainty, reason = source.doubts.get(role, ("sure", "Its heading says so" if heading else "No column has it"))
        where = f" in {quoted(table_key(one.table))}" if prefix else ""
        columns[role] = meanings.settle(
            ("columns", prefix + role),
            f"The column for the {lower_first(ROLES[role])}{where}",
            options,
            Guess(heading, certainty, reason),
            released=None if released is None else released.get(role, ""),
            answer=roles.chosen.get(role),
            examples=one.samples[heading].drop_duplicates().head(3).tolist() if heading else (),
        )
    return {role: heading for role, heading in columns.items() if heading in one.table.cells}

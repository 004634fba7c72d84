"""The one namespace of components, blocks and groups, and the reading of cells that refer to it."""

from collections.abc import Collection
from typing import Literal

from xlccf.model import TooLargeError, limits, quoted
from xlccf.tables.readers.row import Row
from xlccf.tables.values.parsing import between_commas, cited, parts_of, plain_number
from xlccf.tables.values.spelling import nearest

Role = Literal["component", "block", "group"]
NODE: tuple[Role, ...] = ("component", "block")

_LISTS = ("Members", "Inputs", "Failed", "Working")
_COMPARISONS = 300_000
"""How many names in all are compared with unknown ones, for suggestions."""


class Names:
    def __init__(self) -> None:
        self.role: dict[str, Role] = {}
        """By each name as the model spells it."""
        self._meaning: dict[str, tuple[str, ...]] = {}
        self._defined: dict[str, tuple[str, Row]] = {}
        self._open: set[str] = set()
        self._refused: set[str] = set()
        self._components = self._mentions = self._compared = 0

    def define(self, row: Row, role: Role, count: int = 1) -> tuple[str, ...]:
        """The names that a row makes; none if one of them is taken."""
        name, key = row.name, row.layout.spec.key
        made = (name,) if count == 1 else tuple(f"{name} {number}" for number in range(1, count + 1))
        if ";" in name:
            row.fail(key, f"The name {cited(name)} has a semicolon, so no list could hold it.", "Give a row one name.")
        for each in dict.fromkeys((name, *made)):
            if taken := self._defined.get(each.casefold()):
                other = taken[1].problem(taken[1].layout.spec.key, "", "")
                cause = f"The name {cited(each)} is already taken by {other.sheet}!{other.cell}."
                row.fail(key, cause, "Give each component, block and group one row, and a name of its own.")
                return ()
        self._components += count if role == "component" else 0
        if self._components > limits.COMPONENTS:
            cause = f"The model has more than {limits.COMPONENTS:,} components, which is the limit."
            raise TooLargeError(row.problem("Count", cause, "Lower the counts, or split the model."))
        for each in made:
            self.role[each], self._meaning[each.casefold()], self._defined[each.casefold()] = role, (each,), (each, row)
        self._meaning[name.casefold()], self._defined[name.casefold()] = made, (name, row)
        return made

    def leave_open(self, name: str) -> None:
        """Say no more of `name` followed by a number: its count could not be read."""
        self._open.add(name.casefold())

    def lookup(self, text: str) -> tuple[str, ...]:
        return self._meaning.get(text.casefold(), ())

    def near(self, text: str) -> tuple[str, ...]:
        """What an unknown name was likely meant to stand for. That then lacks a row, which is no second problem."""
        return self.lookup(self._nearest(text, ("component", "block", "group"), ()) or "")

    def _count(self, row: Row, column: str, mentions: int) -> None:
        """Keep the model within its limit, before counts multiply it."""
        self._mentions += mentions
        if self._mentions > limits.MENTIONS:
            cause = f"The model has more than {limits.MENTIONS:,} members, links, states and modes, which is the limit."
            raise TooLargeError(row.problem(column, cause, "Lower the counts, or split the model."))

    def find(
        self, row: Row, column: str, text: str, roles: tuple[Role, ...], listed: Collection[str] = ()
    ) -> tuple[str, ...]:
        """What one name stands for: several components if it has a count, and nothing if it is wrong."""
        found = self.lookup(text)
        self._count(row, column, len(found))
        if found and self.role[found[0]] in roles:
            if column in _LISTS and text.casefold() in self._open:
                row.sound = False
            return found
        repeated = column == row.layout.spec.key and not row.named
        if text.casefold().rstrip("0123456789").rstrip() in self._open or (repeated and text in self._refused):
            row.sound = False
            return ()
        self._refused.add(text)
        wanted = " or ".join(roles)
        if row.layout.spec.name in ("Gates", "Sequences"):
            wanted = "basic event, gate or block"
        if column in _LISTS:
            start = f"{row.layout.spec.key} {cited(row.name)} lists {cited(text)}, which"
        else:
            start = f"{row.subject(column)} is {cited(text)}, which"
        if found:
            row.fail(column, f"{start} is a {self.role[found[0]]}.", f"Name a {wanted}.")
        else:
            row.fail(column, f"{start} is not a {wanted}.", self._remedy(row, column, text, roles, listed))
        return ()

    def owners(self, rows: list[Row], roles: tuple[Role, ...]) -> list[tuple[Row, tuple[str, ...]]]:
        """Each row with what its own name stands for. All are counted before any is multiplied."""
        return [(row, self.find(row, row.layout.spec.key, row.name, roles)) for row in rows]

    def one(self, row: Row, column: str, roles: tuple[Role, ...]) -> str | None:
        """The single component or block that a cell names."""
        text = row.text(column)
        found = self.find(row, column, text, roles) if text else ()
        if len(found) > 1:
            cause = f"{row.subject(column)} is {cited(text)}, which stands for {len(found)} components."
            row.fail(column, cause, f'Name one of them, such as "{found[0]}".')
        return found[0] if len(found) == 1 else None

    def members(self, row: Row, column: str = "Members") -> tuple[str, ...]:
        """The known names in a row's list."""
        parts = row.read(column, lambda _, cell: parts_of(cell)) or []
        texts = [text for part in parts for text in self._split(row, column, part, len(parts) == 1)]
        if column in row and not texts and row.sound:
            row.fail(column, f"{row.subject(column)} holds no name.", "List them, separated by commas.")
        listed = {*map(str.casefold, texts), row.name.casefold()}
        members: dict[str, None] = {}
        for text in texts:
            found = self.find(row, column, text, NODE, listed)
            if not members.keys().isdisjoint(found):
                twice = [name for name in found if name in members]
                cause = f"{row.layout.spec.key} {cited(row.name)} lists {quoted(twice)} twice."
                row.fail(column, cause, "List each name once. For two like items, give the component a Count.")
            members |= dict.fromkeys(found)
        self._check_overflow(row, column, members)
        if column == "Members":
            _check_size(row, len(members))
        return tuple(members)

    def _split(self, row: Row, column: str, part: str, alone: bool) -> list[str]:
        """A piece of a list as names. A comma separates them, unless it is a part of one."""
        pieces = between_commas(part)
        if pieces == [part] or not self.lookup(part):
            return pieces if all(map(self.lookup, pieces)) else self._rejoined(pieces)
        if alone and pieces and all(map(self.lookup, pieces)):
            row.fail(column, f"{cited(part)} is both one name and a list of names.", "Take the comma out of the name.")
        return [part]

    def _rejoined(self, pieces: list[str]) -> list[str]:
        """The pieces, with neighbours that are no two names joined into one that is, such as "Valve, check"."""
        names: list[str] = []
        for piece in pieces:
            if names and self.lookup(f"{names[-1]}, {piece}") and not (self.lookup(names[-1]) and self.lookup(piece)):
                names[-1] += f", {piece}"
            else:
                names.append(piece)
        return names

    def _check_overflow(self, row: Row, column: str, members: Collection[str]) -> None:
        """Refuse a list that runs on into the next cell, where there is no header."""
        layout = row.layout
        after = layout.first[column].column + 1 if column in row else -1
        cell = layout.grid.at(row.index, after)
        if cell is not None and all(label.column != after for label in layout.header.labels):
            beside = [name for text in between_commas(cited(cell)[1:-1]) for name in self.lookup(text)]
            if any(name not in members and name != row.name for name in beside):
                address = layout.grid.address(row.index, after)
                cause = f"The {column.lower()} of {cited(row.name)} seem to go on in {address}."
                row.fail(column, cause, "Put all in one cell, separated by commas.")

    def _remedy(self, row: Row, column: str, text: str, roles: tuple[Role, ...], listed: Collection[str]) -> str:
        if column in _LISTS and not isinstance(row.cell(column), str):
            return "If a list became one number, format the cell as Text and type it again, with semicolons."
        if len(words := text.split()) > 1 and all(map(self.lookup, words)):
            return "Separate names by commas."
        if near := self._nearest(text, roles, listed):
            return f'Did you mean "{near}"?'
        tables = {"component": "Components", "block": "Structure", "group": "CCF groups"}
        if row.layout.spec.name in ("Gates", "Sequences"):
            tables["block"] = "Gates"
        return f"Mend the name, or give it a row in {' or '.join(tables[role] for role in roles)}."

    def _nearest(self, text: str, roles: tuple[Role, ...], listed: Collection[str]) -> str | None:
        self._compared += len(self._defined)
        if self._compared > _COMPARISONS:
            return None
        fitting = (key for key, names in self._meaning.items() if key not in listed and self.role[names[0]] in roles)
        return nearest(text, (self._defined[key][0] for key in fitting), 0.5 if len(text) == 2 else 0.6)


def _check_size(row: Row, members: int) -> None:
    """Warn where a column of the user's own, such as n, gives another number of members than the list has."""
    for label in row.layout.sizes if members and row.sound else ():
        if (size := plain_number(row.layout.grid.at(row.index, label.column))) not in (0, members):
            cause = f'{row.subject(label.text)} is {size:g}, but it is not read: "Members" lists {members}.'
            remedy = "List every member. For like components, give one row a Count."
            row.layout.log.warnings.add(row.layout.problem(row.index, label.column, cause, remedy), "sizes like these")

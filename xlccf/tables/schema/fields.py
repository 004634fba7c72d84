"""What the format says of one column, setting or table."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

from xlccf.tables.values.spelling import keyword

Kind = Literal[
    "name", "list", "text", "choice", "yes/no", "voting",
    "probability", "factor", "rate", "time", "performance", "number", "whole number", "rating",
]  # fmt: skip
NUMERIC: tuple[Kind, ...] = ("probability", "factor", "rate", "time", "performance", "number", "whole number", "rating")
_SWITCHES = {
    "Active, Inactive, Enabled, Disabled, Include, Included, Exclude, Excluded, Ignore, In use, Deleted, Obsolete": (
        "Every row counts. To leave one out, delete it or move it to another sheet."
    )
}


@dataclass(frozen=True, eq=False)
class Field:
    """A column or a setting."""

    name: str
    kind: Kind
    hint: str
    """What to type, and what a blank means. At most 255 characters, as Excel's input messages are."""
    also: str = ""
    """Its other names, separated by commas, the likeliest first."""
    options: Mapping[str, str] = field(default_factory=dict)
    """Each value that a choice can take, with its other spellings separated by commas."""
    low: float = 0
    high: float = math.inf
    positive: bool = False
    """Whether 0 is refused."""
    interval: bool = False
    """Whether the columns `X low` and `X high` may go with it."""
    only_for: str = ""
    """The one analysis that needs it. A fault in it then stops that analysis alone: see `Log.only_for`."""
    pattern: str = ""
    """What the keyword of a header matches that is none of its names, but is still read as this column."""

    @property
    def aliases(self) -> tuple[str, ...]:
        return _listed(self.also)

    @property
    def choices(self) -> tuple[str, ...]:
        """What a dropdown offers."""
        return ("yes", "no") if self.kind == "yes/no" else tuple(self.options)

    @cached_property
    def choice_of(self) -> dict[str, str]:
        """The choice that each keyword stands for."""
        return {keyword(word): choice for choice, also in self.options.items() for word in (choice, *_listed(also))}


@dataclass(frozen=True, eq=False)
class TableSpec:
    name: str
    description: str
    columns: tuple[Field, ...]
    """The first holds each row's name."""
    marks: tuple[str, ...] = ()
    """A range without a name is this table only if it has one of these columns."""
    also: str = ""
    """Its other names, separated by commas."""
    continues: bool = False
    """Whether a name has several rows, so that a blank name repeats the one above."""
    lookalikes: Mapping[str, str] = field(default_factory=dict)
    """Headers, separated by commas, that users may expect to be read but that are not, and what to do instead.

    No advice: the column has no bearing on the results, however much its header looks like another's.
    """

    only_for: str = ""
    """As for a field. A sheet of the user's own may have its name, so it is sought last and needs one of its marks."""

    @cached_property
    def added_columns(self) -> "TableSpec":
        """The columns that only one analysis needs. They play no part in finding the table, its header or its rows."""
        added = tuple(replace(each, only_for="") for each in self.columns if self.is_extra(each))
        return TableSpec(self.name, "", added)

    def is_extra(self, column: Field) -> bool:
        return column.only_for not in ("", self.only_for)

    @cached_property
    def key(self) -> str:
        return self.columns[0].name

    @property
    def excel_name(self) -> str:
        """Its name as an Excel table, which can't hold a space."""
        return self.name.replace(" ", "_")

    @property
    def aliases(self) -> tuple[str, ...]:
        return _listed(self.also)

    @cached_property
    def advice(self) -> dict[str, str]:
        """What to do instead, by the keyword of each lookalike header."""
        lookalikes = {**_SWITCHES, **self.lookalikes}
        return {keyword(word): advice for words, advice in lookalikes.items() for word in _listed(words)}

    @cached_property
    def _fields(self) -> dict[str, Field]:
        fields = {column.name: column for column in self.columns}
        for column in self.columns:
            for end in ("low", "high") if column.interval else ():
                name, hint = f"{column.name} {end}", f"The {end} end of an interval for {column.name}."
                fields[name] = replace(column, name=name, hint=hint, also="", interval=False)
        return fields

    def column(self, name: str) -> Field:
        """A column by its name, such as "Count", "Scale low" or "Factor 7"."""
        if name not in self._fields and re.fullmatch(r"Factor \d+", name):
            return replace(self._fields["Factor 2"], name=name, also="")
        return self._fields[name]


@dataclass(frozen=True)
class Topic:
    """What one module of this package adds to the format."""

    tables: tuple[TableSpec, ...] = ()
    columns: Mapping[str, tuple[Field, ...]] = field(default_factory=dict)
    """More columns for the tables of other topics, by the table's name."""
    only_for: str = ""
    """As for a field, for all of them."""

    @cached_property
    def names(self) -> set[str]:
        """Those of its tables, and of the columns that it adds to others."""
        return {table.name for table in self.tables} | {each.name for added in self.columns.values() for each in added}


def _listed(words: str) -> tuple[str, ...]:
    return tuple(words.split(", ")) if words else ()

"""What one reading has found to say, and what its cells must agree on."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from string import ascii_uppercase

from xlccf.model import Problem

MOST_ALIKE = 25
"""How many problems or warnings of one column are listed before the rest are only counted."""


@dataclass
class Messages:
    """Problems, each once, and no more of one kind than a person would read."""

    _listed: dict[Problem, None] = field(default_factory=dict)
    _counts: dict[str, int] = field(default_factory=dict)

    def add(self, problem: Problem, kind: str = "") -> None:
        """`kind` says where the problem's like are found, such as "in column Severity of FMEA"."""
        if problem not in self._listed:
            self._counts[kind] = self._counts.get(kind, 0) + 1
            if not kind or self._counts[kind] <= MOST_ALIKE:
                self._listed[problem] = None

    def __bool__(self) -> bool:
        return bool(self._listed)

    def listed(self) -> tuple[Problem, ...]:
        """Sheet by sheet, from the top down."""
        more = {kind: count - MOST_ALIKE for kind, count in self._counts.items() if kind and count > MOST_ALIKE}
        sheets = {sheet: index for index, sheet in enumerate(dict.fromkeys(each.sheet for each in self._listed))}
        in_order = sorted(
            self._listed, key=lambda each: (sheets[each.sheet], int(each.cell.lstrip(ascii_uppercase) or 0))
        )
        return (*in_order, *(Problem(f"There are {count} more {kind}.") for kind, count in more.items()))


@dataclass
class Log:
    problems: Messages = field(default_factory=Messages)
    warnings: Messages = field(default_factory=Messages)
    near_misses: list[Problem] = field(default_factory=list)
    """Warnings of a sheet, column or setting that was not read. They may explain the problems."""
    notes: dict[str, None] = field(default_factory=dict)
    time_unit: str = "hour"
    hours_per_unit: float = 1.0
    performance_unit: tuple[str, str] | None = None
    """The first unit that a performance was given in, and where."""
    performance_spellings: dict[str, str] = field(default_factory=dict)
    """Where each spelling of it was first met."""
    other_marks: str = ""
    """A clause that says where a number was typed with a decimal comma, or with points for its thousands."""
    three_decimals: list[Problem] = field(default_factory=list)
    """The numbers typed like 1.200, which are problems beside such a number."""

    obstacles: dict[str, Messages] = field(default_factory=dict)
    """By analysis, the problems that stop it alone."""
    analysis: str = ""
    """The one analysis whose input is being read, if any."""

    @contextmanager
    def only_for(self, analysis: str) -> Iterator[None]:
        """Let the problems that are found meanwhile stop only this analysis, or with "" the whole run.

        A column or sheet of the user's own may have a name that the format took up later. Its workbook must still run.
        """
        before = self.problems, self.analysis
        if analysis:
            self.problems, self.analysis = self.obstacles.setdefault(analysis, Messages()), analysis
        try:
            yield
        finally:
            self.problems, self.analysis = before

    def note(self, text: str) -> None:
        self.notes[text] = None

"""A fault tree with the standard symbols, on as many pages as it needs."""

import textwrap
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from xlccf.analyses.numbers import brief
from xlccf.analyses.pictures.labels import LINE, Marks, shortened
from xlccf.analyses.result import Box, Line, Picture, Symbol
from xlccf.model import Model, Probability
from xlccf.model.gates import failures_needed

Weigh = Callable[[Sequence[str]], Mapping[str, float]]
"""Gives the probability that each name is failed, as far as it can."""

_COLUMNS, _ROWS, _PAGES = 8, 5, 12
_WIDTH, _GAP, _SYMBOL, _STEM = 98.0, 8.0, 26.0, 9.0
_LETTERS = 20
_SYMBOLS: dict[str, Symbol] = {"series": "or", "parallel": "and", "k-out-of-n": "vote"}


@dataclass(eq=False)
class _Node:
    name: str
    row: int
    skipped: int = 0
    """How many of its inputs earlier pages show."""
    inputs: list["_Node"] = field(default_factory=list)

    def walk(self) -> Iterator["_Node"]:
        yield self
        for each in self.inputs:
            yield from each.walk()


def fault_tree_pictures(model: Model, tops: Sequence[str], weigh: Weigh) -> tuple[Picture, ...]:
    """The first page of each top, and then the pages that their transfers lead to."""
    return _Pages(model, tops).pictures(weigh) if tops else ()


class _Pages:
    def __init__(self, model: Model, tops: Sequence[str]) -> None:
        self._model, self._tops, self._marks = model, tops, Marks(model)
        self._page_of: dict[tuple[str, int], int] = {}

    def pictures(self, weigh: Weigh) -> tuple[Picture, ...]:
        pages: list[_Node] = []
        waiting = [(top, 0) for top in self._tops]
        for start in waiting:
            if start not in self._page_of and len(pages) < _PAGES:
                pages.append(self._page(*start, len(pages) + 1))
                waiting += [(n.name, n.skipped) for n in pages[-1].walk() if not n.inputs and self._symbol(n.name)]
        probabilities = weigh(list(dict.fromkeys(node.name for page in pages for node in page.walk())))
        return tuple(self._drawn(page, number, len(pages), probabilities) for number, page in enumerate(pages, 1))

    def _symbol(self, name: str) -> Symbol | None:
        """None for a component, and for a block whose failure is no gate of its members' failures."""
        block = self._model.block.get(name)
        if block is None:
            return None
        if block.logic == "not" and (block.gate or self._model.settings.demand is None):
            return "not"
        return "xor" if block.gate == "XOR" else _SYMBOLS.get(block.logic)

    def _page(self, name: str, skipped: int, number: int) -> _Node:
        """Develops gates, the upper ones first, while they fit. Each is developed once, and is a transfer elsewhere."""
        nodes, columns = [_Node(name, 0, skipped)], 1
        for node in nodes:
            if not self._symbol(node.name) or (node.name, node.skipped) in self._page_of or node.row == _ROWS - 1:
                continue
            inputs = [_Node(each, node.row + 1) for each in self._model.block[node.name].members[node.skipped :]]
            if not node.row and len(inputs) > _COLUMNS:
                inputs[_COLUMNS - 1 :] = [_Node(name, 1, skipped + _COLUMNS - 1)]
            if columns + len(inputs) - 1 <= _COLUMNS and not (node.row and node.skipped):
                node.inputs, self._page_of[node.name, node.skipped] = inputs, number
                columns += len(inputs) - 1
                nodes += inputs
        return nodes[0]

    def _text(self, node: _Node, probabilities: Mapping[str, float]) -> str:
        block = self._model.block.get(node.name)
        if block and node.row and node.skipped:
            return f"{shortened(node.name, _LETTERS)}\n{len(block.members) - node.skipped} more inputs"
        words = (block or self._model.component[node.name]).description
        if block and not self._symbol(node.name):
            words = f"a {block.logic} block"
        lines = textwrap.wrap(node.name, _LETTERS - 1)
        lines = lines if len(lines) < 3 else [lines[0], shortened(node.name[len(lines[0]) :], _LETTERS - 1)]
        lines += ["(continued)"] if node.skipped else textwrap.wrap(words, 24, max_lines=2, placeholder="…")
        lines += [brief(probabilities[node.name], "probability")] if node.name in probabilities else []
        return "\n".join(lines)

    def _mark(self, node: _Node) -> tuple[str, Symbol] | None:
        """The text and the symbol under a node's rectangle."""
        if component := self._model.component.get(node.name):
            house = component.failure in (Probability(0.0), Probability(1.0)) and node.name not in self._model.groups_of
            return "", "house" if house else "basic"
        symbol, block = self._symbol(node.name), self._model.block[node.name]
        if symbol and not node.inputs:
            return str(self._page_of.get((node.name, node.skipped), "…")), "transfer"
        return symbol and (f"{failures_needed(block)}/{len(block.members)}" if symbol == "vote" else "", symbol)

    def _drawn(self, page: _Node, number: int, pages: int, probabilities: Mapping[str, float]) -> Picture:
        nodes = list(page.walk())
        texts = {node: self._text(node, probabilities) for node in nodes}
        heights = [0.0] * (1 + max(node.row for node in nodes))
        for node, text in texts.items():
            heights[node.row] = max(heights[node.row], 8 + LINE * (text.count("\n") + 1))
        tops = [8 + sum(heights[:row]) + row * (_SYMBOL + 3.5 * _STEM) for row in range(len(heights) + 1)]
        leaves = (node for node in nodes if not node.inputs)
        middle = {node: column * (_WIDTH + _GAP) + _WIDTH / 2 for column, node in enumerate(leaves)}
        boxes, lines, marks = [], [], []
        for node in reversed(nodes):
            if node.inputs:
                middle[node] = (middle[node.inputs[0]] + middle[node.inputs[-1]]) / 2
            x, top, height = middle[node], tops[node.row], heights[node.row]
            role: Literal["block", "component"] = "block" if node.name in self._model.block else "component"
            boxes.append(Box(texts[node], x - _WIDTH / 2, top, _WIDTH, height, role, self._marks.colour(node.name)))
            boxes += self._marks.tags(node.name, x + _WIDTH / 2, top)
            below = top + height + _STEM
            if mark := self._mark(node):
                marks.append(mark)
                lines.append(Line(((x, top + height), (x, below))))
                boxes.append(Box(mark[0], x - _SYMBOL / 2, below, _SYMBOL, _SYMBOL, mark[1]))
            bar = below + _SYMBOL + _STEM
            for each in node.inputs:
                lines.append(
                    Line(((x, below + _SYMBOL / 2), (x, bar), (middle[each], bar), (middle[each], tops[each.row])))
                )
        if page.name not in self._tops or page.skipped:
            left, level = middle[page] + _WIDTH / 2 + _GAP, tops[0] + heights[0] / 2
            lines.append(Line(((left - _GAP, level), (left + _SYMBOL / 2, level))))
            boxes.append(Box(str(number), left, level - _SYMBOL / 2, _SYMBOL, _SYMBOL, "transfer"))
        boxes += self._marks.legend((node.name for node in nodes), tops[-1] - _STEM)
        title = f"Fault tree of {page.name}" + f" (page {number} of {pages})" * (pages > 1)
        return Picture(title, tuple(boxes), tuple(lines), _caption(marks, [n.name in probabilities for n in nodes]))


def _caption(marks: Sequence[tuple[str, Symbol]], weighed: Sequence[bool]) -> str:
    sentences = ["Each figure is the exact probability of being failed, common causes included."]
    if not any(weighed):
        sentences = ["The tree is too large to give the probability of these gates."]
    elif not all(weighed):
        sentences.append("The tree is too large to give one for every gate.")
    if any(symbol == "vote" for _, symbol in marks):
        sentences.append("A gate marked k/n fails when k of its n inputs are failed.")
    if any(symbol == "transfer" for _, symbol in marks):
        sentences.append("A triangle gives the page on which that gate is developed.")
    if ("…", "transfer") in marks:
        sentences.append(f'Only {_PAGES} pages are drawn. To see a gate marked …, name it as "Top" in Settings.')
    return " ".join(sentences)

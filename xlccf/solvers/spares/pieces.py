"""The pieces of a model that standby and load sharing tie together, and the structure that is left above them."""

import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace

from xlccf.ccf.batch import is_shock, rests_on_blocks
from xlccf.model import About, Block, Component, Group, InputError, Model, Probability, Problem
from xlccf.model.availability import DUTY_LOGICS, Upkeep
from xlccf.solvers.availability.ties import joined

HIT, WHOLE = ";hit", ";"
"""Endings that no name of a user's has. A block that a cause hits becomes a series of itself and a part that is hit."""


@dataclass(frozen=True)
class Piece:
    components: tuple[str, ...]
    blocks: tuple[Block, ...]
    running: tuple[str, ...]
    """The components and blocks that run all the time."""
    outputs: tuple[str, ...]
    """Those that the structure above needs."""
    groups: tuple[Group, ...]
    """With the members that they have here. Their numbers are those of the model in hand."""
    lifted: frozenset[str]
    """The groups that hit the whole piece from above, and here only take their share of its failures."""
    capacities: bool

    @property
    def name(self) -> str:
        return next(block.name for block in reversed(self.blocks) if block.logic in DUTY_LOGICS).removesuffix(WHOLE)

    def alone(self, model: Model, off: Collection[str] = ()) -> Model:
        """The piece as a model of its own, with this model's numbers, and with nothing repaired or tested."""
        groups = [replace(model.group[g.name], members=g.members) for g in self.groups if g.name not in off]
        names = dict.fromkeys((*self.components, *(name for group in groups for name in group.members)))
        blocks = [
            replace(block, load_exponent=model.block[block.name.removesuffix(WHOLE)].load_exponent)
            if block.logic == "load sharing"
            else block
            for block in self.blocks
        ]
        components = tuple(_unrepaired(model.component.get(name) or _hit_part(name)) for name in names)
        top = Block(WHOLE, "series", self.running)
        return Model(model.settings, components, (*blocks, top), top.name, tuple(groups))


def with_rate(group: Group, mission: float | None) -> Group:
    """A shock's probability holds at the mission time, as a constant rate."""
    if group.model != "shock" or not mission or group.probability is None or group.probability == 1:
        return group
    return replace(group, probability=None, rate=-math.log1p(-group.probability) / mission)


def _unrepaired(component: Component) -> Component:
    upkeep = component.upkeep
    return replace(component, upkeep=Upkeep(standby_rate=upkeep.standby_rate, start_failure=upkeep.start_failure))


def _hit_part(name: str) -> Component:
    return Component(name, Probability(0.0), math.inf)


class Cut:
    """A model cut at its outermost standby and load sharing blocks, as far as they bear on `node`.

    With `lift`, a cause that is sure to fail such a block hits the block from above, and so ties nothing together.
    """

    def __init__(self, model: Model, node: str, lift: bool = True) -> None:
        self.node, self.capacities = node, model.has_capacities
        self._take(model)
        reaching = [group for group in model.groups if not self._inner.isdisjoint((*group.members, group.source))]
        lifted = self._lifted(reaching) if lift else {}
        held = self._with_all_tied([group for group in reaching if group.name not in lifted])
        names = {group.name for group in held}
        lifted = {name: group for name, group in lifted.items() if name not in names}
        self._take(_with_hit_parts(model, held))
        self.held = [group for group in self.model.groups if group.name in names]
        self.pieces = list(self._pieces(lifted))
        self.outer_groups = tuple(lifted.get(g.name, g) for g in self.model.groups if g.name not in names)

    def _take(self, model: Model) -> None:
        self.model = model
        nodes = model.bottom_up(dict.fromkeys(filter(None, (model.top, self.node))))
        blocks = [model.block[name] for name in nodes if name in model.block]
        duties = [block for block in blocks if block.logic in DUTY_LOGICS]
        self._inner = set(model.bottom_up(name for block in duties for name in block.members))
        self._under = {b.name: model.bottom_up([b.name]) for b in duties if b.name not in self._inner}
        self._inside = self._inner | self._under.keys()
        self._running = {name for block in blocks if block.name not in self._inside for name in block.members}
        self._running |= self._under.keys()
        outer = replace(model, blocks=tuple(block for block in model.blocks if block.name not in self._inside))
        self.above = outer.bottom_up([self.node])
        """The node, and what lies under it down to the pieces."""

    def _with_all_tied(self, held: list[Group]) -> list[Group]:
        """With the groups that share out or spread the failures of a component that those hit outside the blocks."""
        found = {group.name: group for group in held}
        queue = list(held)
        for group in queue:
            for name in (*group.members, group.source or ""):
                others = self.model.groups_of.get(name, []) if name in self.model.component else []
                for other in others if name not in self._inner else ():
                    if other.name not in found and other.model != "shock":
                        found[other.name] = other
                        queue.append(other)
        return queue

    def _lifted(self, reaching: list[Group]) -> dict[str, Group]:
        owners: dict[str, list[str]] = {}
        for block, under in self._under.items():
            for name in under[:-1]:
                owners.setdefault(name, []).append(block)
        spreading = {group.source for group in reaching}
        spreading |= {name for group in reaching if group.model == "cascade" for name in group.members}
        open_ = self._running | spreading | {self.node} | {name for name, each in owners.items() if len(each) > 1}
        closed = {block for block, under in self._under.items() if open_.isdisjoint(under[:-1])}
        lifted = {}
        for group in reaching:
            blocks = dict.fromkeys(block for name in group.members for block in owners.get(name, ()))
            rest = [name for name in group.members if name not in owners and name not in blocks]
            plain = is_shock(group) and not group.performance and not rests_on_blocks(self.model, group)
            struck = set(group.members)
            if plain and all(b in closed and self._fails(b, struck) for b in blocks):
                lifted[group.name] = replace(group, members=(*blocks, *rest))
        return lifted

    def _fails(self, name: str, struck: set[str]) -> bool:
        """Whether the block is sure to give nothing once these do."""
        dead = struck.intersection(self._under[name])
        for block in (self.model.block[each] for each in self._under[name] if each in self.model.block):
            needed = 1 if block.logic == "standby" and self.capacities else block.needed
            if block.logic not in ("not", "table") and len(set(block.members) - dead) < needed:
                dead.add(block.name)
        return name in dead

    def _pieces(self, lifted: dict[str, Group]) -> Iterable[Piece]:
        model, needed, held = self.model, set(self.above), {group.name for group in self.held}
        ties = [*self._under.values(), *([*g.members, *filter(None, [g.source])] for g in self.held)]
        tied = {name for names in ties for name in names}
        order = [*model.component, *model.bottom_up(self._under)]
        for names in joined((name for name in order if name in tied), ties):
            if outputs := tuple(name for name in names if name in needed):
                own = set(names)
                groups = {g.name: g for name in names if name in model.component for g in model.groups_of.get(name, ())}
                sharing = {
                    name: group if group.unlike else _with_few_members(group, own)
                    for name, group in groups.items()
                    if name in lifted and group.splits_total
                }
                yield Piece(
                    tuple(name for name in names if name in model.component),
                    tuple(model.block[name] for name in names if name in model.block),
                    tuple(name for name in names if name in self._running or name not in self._inside),
                    outputs,
                    (*(group for name, group in groups.items() if name in held), *sharing.values()),
                    frozenset(sharing),
                    self.capacities,
                )


def _with_few_members(group: Group, own: set[str]) -> Group:
    """A beta group's share does not depend on its size, as long as it has two members."""
    return replace(group, members=(*group.members[:2], *(name for name in group.members[2:] if name in own)))


def _with_hit_parts(model: Model, held: list[Group]) -> Model:
    for group in held:
        if rests_on_blocks(model, group):
            cause = (
                f'Group "{group.name}" takes a share of the failures of blocks that wait or share a load. How often '
                "those fail depends on one another, so no rate follows."
            )
            remedy = 'List their like components instead, or use a "shock" with a Rate.'
            raise InputError(Problem(cause, remedy, About("CCF groups", group.name, "Members")))
    hit = dict.fromkeys(name for group in held for name in group.members if name in model.block)
    groups = {g.name: replace(g, members=tuple(name + HIT * (name in hit) for name in g.members)) for g in held}
    return replace(
        model,
        components=(*model.components, *(_hit_part(name + HIT) for name in hit)),
        blocks=(
            *(replace(block, name=block.name + WHOLE) if block.name in hit else block for block in model.blocks),
            *(Block(name, "series", (name + WHOLE, name + HIT)) for name in hit),
        ),
        groups=tuple(groups.get(group.name, group) for group in model.groups),
    )

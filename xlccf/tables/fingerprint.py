"""A short code for a model's content, by which a report can be matched to its inputs."""

import hashlib
from dataclasses import fields, is_dataclass, replace
from functools import cache

from xlccf.model import Block, Model

_WORDS_ONLY = ("title", "description", "result_sheets", "obstacles")
_ORDERED = ("factors", "rules", "inputs")


def fingerprint_of(model: Model) -> str:
    """The same for any letter case, title or description, order of rows that has no meaning, and 13th digit."""
    if model.worksheet and model.worksheet.only_describes(model.modes):
        model = replace(model, worksheet=None)
    queues = ("components",) if model.crews else ()
    starts = ("states",) if model.transitions else ()
    return hashlib.sha256(_text(model, (*_ORDERED, *queues, *starts)).encode(errors="replace")).hexdigest()[:12]


def _text(value: object, in_order: tuple[str, ...], ordered: bool = True) -> str:
    if isinstance(value, str):
        return repr(value.casefold())
    if isinstance(value, float):
        return f"{value:.12g}"
    if isinstance(value, tuple):
        parts = [_text(item, in_order) for item in value]
        return f"[{','.join(parts if ordered else sorted(parts))}]"
    kind: type = type(value)
    if not is_dataclass(value):
        return str(value)
    if isinstance(value, Block) and value.logic in ("table", "standby"):
        in_order = (*in_order, "members")
    parts = [
        f"{name}={_text(part, in_order, name in in_order)}"
        for name, default in _counted(kind)
        if (part := getattr(value, name)) is not default and part != default
    ]
    return f"{kind.__name__}({','.join(parts)})"


@cache
def _counted(kind: type) -> list[tuple[str, object]]:
    return [(each.name, each.default) for each in fields(kind) if each.name not in _WORDS_ONLY]

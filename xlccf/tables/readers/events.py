"""The Events table."""

from xlccf.model import EventCount, Model
from xlccf.tables.readers.context import Context
from xlccf.tables.readers.records import Records, record
from xlccf.tables.values.parsing import cited
from xlccf.tables.values.spelling import did_you_mean


def read_events(context: Context) -> list[EventCount]:
    events, spelled = [], dict[str, str]()
    groups = [row.name for row in context.rows("CCF groups")]
    for row in context.rows("Events"):
        found = context.names.lookup(row.name)
        is_group = len(found) == 1 and context.names.role[found[0]] == "group"
        if groups and not is_group and row.name.casefold() not in spelled:
            remedy = did_you_mean(row.name, groups[:1000], "To use the estimates, give a group this name.")
            row.warn("Group", f"These events are of {cited(row.name)}, which is not in CCF groups.", remedy)
        name = spelled.setdefault(row.name.casefold(), found[0] if is_group else row.name)
        row.require("Failed together", "Events")
        size, count, prior = row.whole("Failed together"), row.number("Events"), row.number("Prior")
        if size is None or count is None or not row.sound:
            context.unsure.add(name)
        else:
            events.append(EventCount(name, size, count, prior))
            context.places.add(name, row)
    return events


def write(model: Model, records: Records) -> None:
    records["Events"] = [record("Events", e.group, e.size, e.events, e.prior) for e in model.events]

"""The FMEA table as a worksheet that is ranked as it is: the same columns, under the many headers of real forms."""

from dataclasses import replace

from xlccf.tables.schema import TABLES
from xlccf.tables.schema.fields import Field, TableSpec

# fmt: off
_ALSO = {
    "Component": "Item, Component name, Item name, Part name, Sub-component, Equipment, Device, Part, Element, "
                 "Components, Item/Function, Component/Function, Subsystem, Process step, Assembly, Module, Asset, "
                 "Designator, Reference designator, Ref des, Tag, Component ID, Process, Step, Operation, Function, "
                 "Block, System, Name",
    "Occurrence": f"{TABLES['FMEA'].column('Occurrence').also}, Likelihood, Probability, Prob, Frequency, Freq, P, L",
    "Failure rate": "Lambda, Failure rate lambda, Rate, Failure rates, Hazard rate, Base failure rate",
}
_KIND = r"(class(ification)?|cat(egory)?|level|code|index|number|no|factor|rating|rank(ing)?|score|value)?"
_ITEM = r"(item|(sub)?(component|system|assembly)|part|equipment|device|module|process|step|function|element)s?"
_PATTERNS = {
    "Failure mode": r"(pot[a-z]{4,7}|possible|hardware|component|functional)?"
                    r"((failure|fault)(modes?|types?)?(description|name|(fm)?ofthe.*|andcauses?)?|modes?offailure)"
                    r"|(inwhatways?|how|what)(does|do|could|can|might).*(gowrong|fail)",
    "Component": rf"(design)?{_ITEM}({_ITEM}|or|and|input|name|description|type|identification|requirements?|purpose)*"
                 r"|focuselement.*|itemfunctionalidentification",
    "Severity": rf"(p|r)?(s|sev(erity)?|impact|consequences?){_KIND}(of.*|s)?\d?",
    "Detection": rf"((ease|prob(ability)?|likelihood|chance|ability|difficulty)(of|to))?(p|r|non)?"
                 rf"(d|det|detect(ion|[ai]bility)?){_KIND}(of.*|d)?\d?",
    "Occurrence": rf"(failure|p|r)?(o|occ(ur+([ae]nce)?)?|prob(ability)?|likelihood|freq(uency)?){_KIND}(of.*|o)?\d?",
    "RPN": r"(initial|current|p|r)?(rpn|riskpriority(number|no)?).*",
    "Effect class": r"class|classification|category|type|effecttype",
    "Single-point": r".*violat.*(absence|without|directly).*|.*directly.*violat.*|violates?(the)?(safetygoal|sg)",
    "Multiple-point": r".*violat.*(combination|together).*",
    "Latent coverage": r".*(coverage.*latent|latent.*coverage).*",
    "Diagnostic coverage": r".*coverage.*",
    "Safety related": r"safetyrel(ated|evant).*",
    "Share": r"(failure)?mode(percent(age)?|fraction|probability|apportionment)|failure(rate)?distribution",
    "Effect": r"(potential|local|end|system|next(higher)?(level)?)?(failure)?effects?(of.*|on.*|fe.*)?|.*endeffects?",
    "Cause": r"(potential|possible|root)?(failure)?(causes?|mechanisms?)(of.*|mechanism.*|fc.*)?",
    "Action": r"(recommended|corrective|preventive|mitigati(on|ng))?actions?(recommended|taken)?|mitigations?"
              r"|recommendations?|countermeasures?",
}
"""In the order in which they are tried."""
MODE_RATE = Field("Mode rate", "rate", "", "Mode failure rate, Failure mode rate, Lambda m")
# fmt: on

CLASSES = ("Effect class", "Single-point", "Multiple-point")
RATES = ("Failure rate", "Mode rate", "Part rate", "Share", "Mean life")
_FIELDS = {
    column.name: replace(
        column, only_for="", also=_ALSO.get(column.name, column.also), pattern=_PATTERNS.get(column.name, "")
    )
    for column in (*TABLES["FMEA"].columns, MODE_RATE)
}

WORKSHEETS = tuple(
    TableSpec("FMEA", "", tuple(_FIELDS[name] for name in dict.fromkeys((key, *_PATTERNS, *_FIELDS))))
    for key in ("Failure mode", "Severity")
)
"""Found by its column of failure modes, or failing that by its severities. It may have no column of items."""

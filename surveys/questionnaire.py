"""Add, change and remove a study's sections and items. An open round keeps its own wording."""

from collections.abc import Iterable, Mapping
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Max, QuerySet
from django.utils.translation import gettext as _

from calculations.errors import InputError, Problem, StateError
from calculations.methods.consensus import Rule
from surveys.changes import Action, assign, clean_names, collecting, record, refuse
from surveys.device import KM_KEY, SHARES_KEY, Device
from surveys.item_types.base import as_number
from surveys.limits import MOST_GROUPS, MOST_ITEMS, MOST_OPTIONS, MOST_SECTIONS
from surveys.models import Item, Section, Study, Wording
from surveys.rules import Rules

RESERVED_KEYS = ("import", "pseudonym")  # a route, and a column of the exports
SECTION_FIELDS = ("title", "description", "groups", "position")
ITEM_FIELDS = (*(field.name for field in Wording._meta.fields), "section", "state", "true_value")


@transaction.atomic
def add_section(
    study: Study, *, by: User, items: Iterable[Mapping[str, Any]] = (), **fields: Any
) -> Section:
    study.lock()
    if study.sections.count() >= MOST_SECTIONS:
        raise InputError(_("A study may have at most {most} sections.").format(most=MOST_SECTIONS))
    section = Section(study=study, position=_next_position(study.sections.all()))
    _assign_section(section, fields)
    section.save()
    record(study, by, Action.SECTION_ADDED, section.title)
    add_items(study, items, by=by, section=section)
    return section


@transaction.atomic
def change_section(section: Section, *, by: User, **fields: Any) -> Section:
    section.study.lock()
    if changes := _assign_section(section, fields):
        section.save(update_fields=changes)
        record(section.study, by, Action.SECTION_CHANGED, section.title, changes)
    return section


@transaction.atomic
def remove_section(section: Section, *, by: User) -> None:
    section.study.lock()
    if section.items.exists():
        raise StateError(_("Move or remove the section's items first."))
    record(section.study, by, Action.SECTION_REMOVED, section.title)
    section.delete()


def _assign_section(section: Section, fields: dict[str, Any]) -> dict[str, list[Any]]:
    if "groups" in fields:
        fields["groups"] = clean_names(fields["groups"], "groups", most=MOST_GROUPS)
    return assign(section, fields, allowed=SECTION_FIELDS)


@transaction.atomic
def add_items(
    study: Study, items: Iterable[Mapping[str, Any]], *, by: User, section: Section | None = None
) -> list[Item]:
    """Add all of them, or none."""
    problems: list[Problem] = []
    added = []
    for index, fields in enumerate(items):
        with collecting(problems, f"items.{index}"):
            added.append(add_item(study, by=by, **{"section": section, **fields}))
    refuse(problems)
    return added


@transaction.atomic
def add_item(study: Study, *, by: User, section: Section | None = None, **fields: Any) -> Item:
    """With no section, the item joins the last one. With no key, it is given one."""
    study.lock()
    if study.items.count() >= MOST_ITEMS:
        raise InputError(_("A study may have at most {most} items.").format(most=MOST_ITEMS))
    section = section or study.sections.last() or add_section(study, by=by)
    item = Item(study=study, section=section, position=_next_position(section.items.all()))
    item.type = usual_type(study)
    _assign_item(item, fields | {"key": fields.get("key") or _free_key(study)})
    item.save()
    record(study, by, Action.ITEM_ADDED, item.key)
    return item


@transaction.atomic
def change_item(item: Item, *, by: User, **fields: Any) -> Item:
    item.study.lock()
    item.refresh_from_db()
    is_generated = item.key in _device_keys(item.study)
    changes = _assign_item(item, fields)
    if changes.keys() & {"key", "type"} and item.questions.exists():
        raise StateError(_("An item that was asked keeps its key and type. Add a new one instead."))
    if "unit" in changes and item.item_type.is_range and item.questions.exists():
        # Its first answers are the ones scored, so a true value has to be in their unit.
        raise StateError(_("A range that was asked keeps its unit. Add a new item instead."))
    if is_generated and changes.keys() & {"key", "type", "unit", "options", "minimum", "maximum"}:
        raise StateError(_("This follows from the device's facts. Change those instead."))
    if changes:
        item.save()
        if "section" in changes:
            changes["section"] = [str(section) for section in changes["section"]]
        record(item.study, by, Action.ITEM_CHANGED, item.key, changes)
    return item


@transaction.atomic
def remove_item(item: Item, *, by: User) -> None:
    item.study.lock()
    if item.questions.exists() or item.key in _device_keys(item.study):
        raise StateError(_("This item is part of the study's record. Drop it instead."))
    record(item.study, by, Action.ITEM_REMOVED, item.key)
    item.delete()


@transaction.atomic
def move_item(item: Item, *, by: User, steps: int) -> None:
    """Move an item up (negative) or down within its section."""
    item.study.lock()
    items = list(item.section.items.all())
    before = items.index(item)
    items.insert(max(0, before + steps), items.pop(before))
    for position, each in enumerate(items):
        each.position = position
    Item.objects.bulk_update(items, ["position"])
    record(item.study, by, Action.ITEM_CHANGED, item.key, {"position": [before, items.index(item)]})


def usual_type(study: Study) -> str:
    """The type of an item that names none. COMET and RAND/UCLA studies ask for ratings."""
    is_rated = Rules.parse(study.rules).consensus["rating"].name in ("comet", "rand")
    return "rating" if is_rated else "number"


def check_rule(item: Item, rules: Rules) -> None:
    if rule := rules.rule_for(item):
        item.item_type.check_rule(item, rule)


def _assign_item(item: Item, fields: dict[str, Any]) -> dict[str, list[Any]]:
    if "options" in fields:
        fields["options"] = clean_names(fields["options"], "options", most=MOST_OPTIONS)
    before = {name: getattr(item, name) for name in ITEM_FIELDS}
    assign(item, fields, allowed=ITEM_FIELDS)
    problems: list[Problem] = []
    if item.section.study_id != item.study_id:
        problems.append(Problem("section", _("is not a section of this study")))
    others = item.study.items.exclude(pk=item.pk).values_list("key", flat=True)
    if item.key.casefold() in (*RESERVED_KEYS, *map(str.casefold, others)):
        problems.append(Problem("key", _("“{key}” is already in use").format(key=item.key)))
    for name in ("unit", "minimum", "maximum", "options", "true_value"):
        value = getattr(item, name)
        if name not in item.item_type.uses and value not in (None, "", []):
            problems.append(Problem(name, _("is not used by this type of item")))
        elif isinstance(value, float):
            with collecting(problems, name):
                as_number(value)
    if item.rule is not None:
        with collecting(problems, "rule"):
            item.rule = Rule.parse(item.rule).model_dump(mode="json")
    refuse(problems)
    item.item_type.complete(item)
    check_rule(item, Rules.parse(item.study.rules))
    return {
        name: [old, getattr(item, name)]
        for name, old in before.items()
        if old != getattr(item, name)
    }


def _device_keys(study: Study) -> list[str]:
    if study.device is None:
        return []
    device = Device.parse(study.device)
    return [KM_KEY, SHARES_KEY, *device.gain_keys, *device.element_keys, *device.module_keys]


def _next_position(rows: QuerySet) -> int:
    last = rows.aggregate(last=Max("position"))["last"]
    return 0 if last is None else last + 1


def _free_key(study: Study) -> str:
    taken = {key.casefold() for key in study.items.values_list("key", flat=True)}
    return next(f"q{n}" for n in range(len(taken) + 1, 2 * MOST_ITEMS + 2) if f"q{n}" not in taken)

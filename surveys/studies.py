"""Create, change, copy and finish studies."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from calculations.errors import InputError, Problem, StateError
from calculations.time_zones import time_zones
from surveys.changes import Action, assign, collecting, record, refuse
from surveys.device import Device
from surveys.device_items import generate_questionnaire
from surveys.models import Study
from surveys.questionnaire import add_section, check_rule
from surveys.rules import Rules, changed_rules

STUDY_FIELDS = ("title", "introduction", "consent_text", "language", "timezone")


@transaction.atomic
def create_study(
    *,
    owner: User,
    sections: Iterable[Mapping[str, Any]] = (),
    items: Sequence[Mapping[str, Any]] = (),
    rules: Any = None,
    device: Any = None,
    co_facilitators: Iterable[User] = (),
    **fields: Any,
) -> Study:
    """A device's facts generate the first sections. Loose `items` get a section of their own."""
    study = Study(owner=owner, rules=changed_rules({}, {} if rules is None else rules))
    _assign(study, fields)
    if device is not None:
        study.device = _parse_device(study, device).model_dump(mode="json")
    study.save()
    study.co_facilitators.set(co_facilitators)
    record(study, owner, Action.STUDY_CREATED)
    if device is not None:
        generate_questionnaire(study, by=owner)
    problems: list[Problem] = []
    for index, section in enumerate(sections):
        with collecting(problems, f"sections.{index}"):
            add_section(study, by=owner, **section)
    if items:
        with collecting(problems):
            add_section(study, by=owner, items=items)
    refuse(problems)
    return study


@transaction.atomic
def change_study(study: Study, *, by: User, **fields: Any) -> Study:
    """New rules and facts apply from the next round, and the history records them."""
    study.lock()
    if "co_facilitators" in fields:
        _share(study, list(fields.pop("co_facilitators")), by=by)
    if "rules" in fields:
        _change_rules(study, fields.pop("rules"), by=by)
    if "device" in fields:
        _change_device(study, fields.pop("device"), by=by)
    if changes := _assign(study, fields):
        study.save(update_fields=changes)
        record(study, by, Action.STUDY_CHANGED, changes=changes)
    return study


@transaction.atomic
def copy_study(original: Study, *, owner: User, title: str) -> Study:
    """The same design, with no panel and no rounds."""
    design: dict[str, Any] = {name: getattr(original, name) for name in STUDY_FIELDS} | {
        "title": title
    }
    study = create_study(owner=owner, rules=original.rules, **design)
    study.device = original.device
    study.save(update_fields=["device"])
    for section in original.sections.prefetch_related("items"):
        items = [
            item.wording()
            | {"state": "dropped" if item.state == "dropped" else "active"}
            | {"true_value": item.true_value}
            for item in section.items.all()
        ]
        described = {name: getattr(section, name) for name in ("title", "description", "groups")}
        add_section(study, by=owner, items=items, **described)
    return study


@transaction.atomic
def finish_study(study: Study, *, by: User) -> None:
    """Show the panel the final summary. Opening another round takes the study up again."""
    study.lock()
    if study.finished_at:
        raise StateError(_("The study is already finished."))
    if study.open_round or not study.rounds.exists():
        raise StateError(_("A study can be finished once its last round is closed."))
    study.finished_at = timezone.now()
    study.save(update_fields=["finished_at"])
    record(study, by, Action.STUDY_FINISHED)


@transaction.atomic
def delete_study(study: Study, *, by: User) -> None:
    study.lock()
    _require_owner(study, by)
    if study.rounds.exists():
        raise StateError(_("A study that has had a round is kept."))
    study.delete()


def _assign(study: Study, fields: Mapping[str, Any]) -> dict[str, list[Any]]:
    changes = assign(study, fields, allowed=STUDY_FIELDS)
    if study.timezone not in time_zones():
        raise InputError(_("is not a time zone; write it like Europe/Warsaw"), "timezone")
    return changes


def _require_owner(study: Study, user: User) -> None:
    if user != study.owner and not user.has_perm("surveys.change_study"):
        raise PermissionDenied(_("Only the study's owner may do this."))


def _share(study: Study, users: list[User], *, by: User) -> None:
    before, after = (
        sorted({u.username for u in each}) for each in (study.co_facilitators.all(), users)
    )
    if before != after:
        _require_owner(study, by)
        study.co_facilitators.set(users)
        record(study, by, Action.STUDY_CHANGED, changes={"co_facilitators": [before, after]})


def _change_rules(study: Study, given: Any, *, by: User) -> None:
    before, study.rules = study.rules, changed_rules(study.rules, given)
    rules = Rules.parse(study.rules)
    for item in study.items.all():
        try:
            check_rule(item, rules)
        except InputError as error:
            raise InputError(f"{item.key}: {error.problems[0].cause}", "rules") from None
    if changes := _differences(before, study.rules):
        study.save(update_fields=["rules"])
        record(study, by, Action.RULES_CHANGED, changes=changes)


def _change_device(study: Study, given: Any, *, by: User) -> None:
    if given == study.device:
        return
    if study.device is None or given is None:
        raise StateError(_("A study is, or is not, a device forecast from its creation on."))
    before = Device.parse(study.device)
    after = _parse_device(study, study.device | given if isinstance(given, dict) else given)
    if before.names() != after.names() and study.rounds.exists():
        raise StateError(
            _("Element groups, modules and new elements are fixed by the first round.")
        )
    changes = _differences(study.device, after.model_dump(mode="json"))
    study.device = after.model_dump(mode="json")
    study.save(update_fields=["device"])
    generate_questionnaire(study, by=by, replacing=before)
    if changes:
        record(study, by, Action.STUDY_CHANGED, changes=changes)


def _differences(before: dict[str, Any], after: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    changes: dict[str, Any] = {}
    for name, value in after.items():
        if name in ("consensus", "reference"):
            changes |= _differences(before.get(name, {}), value, f"{name}.")
        elif value != before.get(name):
            changes[prefix + name] = [before.get(name), value]
    return changes


def _parse_device(study: Study, facts: Any) -> Device:
    try:
        with translation.override(study.language):
            return Device.parse(facts)
    except InputError as error:
        raise error.within("device") from None

"""Keep a device forecast's generated items in line with its facts."""

from django.contrib.auth.models import User
from django.utils import translation

from surveys.device import Device, questionnaire
from surveys.models import Item, Study
from surveys.questionnaire import add_items, add_section


def generate_questionnaire(study: Study, *, by: User, replacing: Device | None = None) -> None:
    """A rewording is kept unless the fact behind the item has changed."""
    with translation.override(study.language):
        sections = questionnaire(Device.parse(study.device))
        earlier = questionnaire(replacing) if replacing else []
    outdated = {item["key"]: item for section in earlier for item in section["items"]}
    for section in sections:
        items = section.pop("items")
        home = Item.objects.filter(study=study, key__in=[item["key"] for item in items]).first()
        new = [item for item in items if item["key"] not in outdated]
        for item in items:
            if old := outdated.pop(item["key"], None):
                changed = {name: value for name, value in item.items() if value != old[name]}
                study.items.filter(key=item["key"]).update(**changed)
        if home:
            add_items(study, new, by=by, section=home.section)
        else:
            add_section(study, by=by, items=new, **section)
    emptied = list(study.items.filter(key__in=outdated).values_list("section", flat=True))
    study.items.filter(key__in=outdated).delete()
    study.sections.filter(pk__in=emptied, items=None).delete()

import pytest
from django.apps import apps
from django.contrib import admin
from django.urls import reverse

from surveys.demo import load_demo
from surveys.models import Analysis, Answer, Event, Item, Round, Study

NO_INLINES = {
    f"{name}-{count}_FORMS": 0
    for name in ("sections", "items", "rounds", "letters")
    for count in ("TOTAL", "INITIAL")
}


def page(model, view, *arguments):
    return reverse(f"admin:{model._meta.app_label}_{model._meta.model_name}_{view}", args=arguments)


def act(client, action, row):
    body = {"action": action, "_selected_action": row.pk}
    return client.post(page(type(row), "changelist"), body, follow=True).content.decode()


def test_every_model_can_be_listed_searched_and_opened(admin_client, facilitator, work_off):
    load_demo(facilitator)
    work_off()
    for app in ("surveys", "calculations"):
        for model in apps.get_app_config(app).get_models():
            assert admin.site.get_model_admin(model).list_filter
            assert admin_client.get(page(model, "changelist"), {"q": "e"}).status_code == 200
            for row in model.objects.all()[:1]:
                assert admin_client.get(page(model, "change", row.pk)).status_code == 200


@pytest.mark.parametrize("model", [Round, Answer, Analysis, Event])
def test_the_record_cannot_be_edited(admin_client, facilitator, model):
    load_demo(facilitator)
    row = model.objects.first()
    for view in ("change", "delete"):
        assert admin_client.post(page(model, view, row.pk), {"post": "yes"}).status_code == 403


def test_actions_call_the_verbs(admin_client, study):
    act(admin_client, "open_next_round", study)
    assert "Round 1 is still open." in act(admin_client, "open_next_round", study)
    act(admin_client, "close", study.rounds.get())
    Analysis.objects.update(status="failed", attempts=3)
    act(admin_client, "retry", Analysis.objects.get())
    assert Analysis.objects.values_list("status", "attempts").get() == ("queued", 0)
    assert (study.events.first().actor, study.events.first().action) == ("admin", "round_closed")


def test_forms_call_the_verbs(admin_client, facilitator):
    fields = {"owner": facilitator.pk, "title": "Pump", "language": "en", "timezone": "UTC"}
    admin_client.post(page(Study, "add"), fields | {"device": '{"modules": ["a"]}'} | NO_INLINES)
    item = Item.objects.get(key="module_1")
    form = {"key": "module_1", "type": "number", "text": "New words", "minimum": 0, "position": 0}
    form |= {"section": item.section_id, "state": "active"}
    refused = admin_client.post(page(Item, "change", item.pk), form | {"unit": "kg"})
    assert "follows from the device" in refused.content.decode()
    assert "New words" in refused.content.decode()
    assert admin_client.post(page(Item, "change", item.pk), form).status_code == 302
    assert Event.objects.first().changes == {"text": [item.text, "New words"]}

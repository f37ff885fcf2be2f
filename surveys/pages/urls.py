from django.urls import URLPattern, URLResolver, include, path

from surveys.pages import (
    archives,
    field_data,
    importing,
    items,
    panel,
    results,
    rounds,
    starting,
    studies,
    weights,
)
from surveys.pages.panelist import views as panelist

one_round = [
    path("", rounds.watch, name="round"),
    path("timing/", rounds.change_timing, name="round-timing"),
    path("close/", rounds.close, name="round-close"),
    path("retry/", rounds.retry, name="round-retry"),
    path("score/", weights.score, name="round-score"),
    path("invite/", rounds.send_mail, name="round-invite"),
    path("invite/<int:panelist>/", rounds.send_mail, name="round-invite-one"),
    path("remind/", rounds.send_mail, {"purpose": "remind"}, name="round-remind"),
    path("import/", importing.import_round, name="round-import"),
    path("comments/", rounds.comments, name="round-comments"),
    *(
        path(
            f"comments/<int:answer>/{action}/",
            rounds.moderate,
            {"action": action},
            name=f"comment-{action}",
        )
        for action in ("hide", "show")
    ),
    path("charts/<slug:name>.svg", results.chart, name="round-chart"),
    *(
        path(
            f"{table}.<slug:format>", rounds.export, {"table": table}, name=f"round-export-{table}"
        )
        for table in ("answers", "results")
    ),
]
one_study: list[URLPattern | URLResolver] = [
    path("", studies.overview, name="study"),
    path("settings/", studies.settings, name="study-settings"),
    path("settings/<slug:part>/", studies.change, name="study-change"),
    path("archive/", archives.download, name="study-archive"),
    path("copy/", starting.copy, name="study-copy"),
    path("finish/", studies.finish, name="study-finish"),
    path("delete/", studies.delete, name="study-delete"),
    path("history/", studies.history, name="study-history"),
    path("report/", results.report, name="study-report"),
    path("preview/", items.preview, name="study-preview"),
    *(
        path(
            f"{table}.<slug:format>", studies.export, {"table": table}, name=f"study-export-{table}"
        )
        for table in ("answers", "items", "links")
    ),
    path("field/", field_data.records, name="study-field"),
    path("field/subject/", field_data.choose_subject, name="study-field-subject"),
    path("field/charts/<slug:name>.svg", field_data.chart, name="study-field-chart"),
    path("field/update.<slug:format>", field_data.export, name="study-field-export"),
    path("field/<int:entry>/", field_data.change_record, name="field-record"),
    path("field/<int:entry>/remove/", field_data.remove_record, name="field-record-remove"),
    path("items/", items.items, name="study-items"),
    path("items/new/", items.add_item, name="item-add"),
    path("items/import/", importing.import_items, name="item-import"),
    path("items/<int:item>/", items.change_item, name="item"),
    *(
        path(
            f"items/<int:item>/{action}/",
            items.act_on_item,
            {"action": action},
            name=f"item-{action}",
        )
        for action in ("up", "down", "remove")
    ),
    path("items/sections/new/", items.add_section, name="section-add"),
    path("items/sections/<int:section>/", items.change_section, name="section"),
    path("items/sections/<int:section>/remove/", items.remove_section, name="section-remove"),
    path("panel/", panel.panelists, name="study-panel"),
    path("panel/import/", importing.import_panel, name="panelist-import"),
    path("panel/<int:panelist>/", panel.change_panelist, name="panelist"),
    path("panel/<int:panelist>/erase/", panel.erase_panelist, name="panelist-erase"),
    *(
        path(
            f"panel/<int:panelist>/{action}/",
            panel.act_on_panelist,
            {"action": action},
            name=f"panelist-{action}",
        )
        for action in ("reissue", "revoke", "withdraw")
    ),
    path("rounds/next/", rounds.prepare, name="round-next"),
    path("rounds/<int:number>/", include(one_round)),
]
one_link = [
    path("", panelist.home, name="panel"),
    path("save/", panelist.save, name="panel-save"),
    path("consent/", panelist.consent, name="panel-consent"),
    path("proposals/", panelist.proposals, name="panel-proposals"),
    path("withdraw/", panelist.withdraw, name="panel-withdraw"),
    path("rejoin/", panelist.rejoin, name="panel-rejoin"),
]

urlpatterns = [
    path("studies/new/", starting.choose_template, name="new-study"),
    path("studies/restore/", archives.restore, name="study-restore"),
    path("studies/new/<slug:name>/", starting.from_template, name="new-study-from"),
    path("studies/<int:study>/", include(one_study)),
    path("p/<token>/", include(one_link)),
]

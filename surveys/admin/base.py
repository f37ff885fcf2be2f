from typing import Any

from django.contrib import admin
from django.db import models
from django.http import HttpRequest, HttpResponse

from calculations.errors import InputError, Problem, StateError
from calculations.jobs.admin import ReadOnly


class VerbAdmin(admin.ModelAdmin):
    """Saves through `add` and `change`, and shows their refusals on the form."""

    fixed_once_added: tuple[str, ...] = ()

    def add(self, request: Any, fields: dict[str, Any]) -> models.Model:
        raise NotImplementedError

    def change(self, request: Any, row: Any, fields: dict[str, Any]) -> None:
        raise NotImplementedError

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return [*self.readonly_fields, *self.fixed_once_added] if obj else [*self.readonly_fields]

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        fields = {name: _emptied(obj, name, form.cleaned_data[name]) for name in form.changed_data}
        if change:
            self.change(request, self.model.objects.get(pk=obj.pk), fields)
        else:
            # A related row picked on the previous page is initial data, and so not "changed".
            related = {n: v for n, v in form.cleaned_data.items() if isinstance(v, models.Model)}
            obj.pk = self.add(request, fields | related).pk
        obj.refresh_from_db()

    def save_related(self, *arguments: Any, **options: Any) -> None:
        """The verbs save what is related, and the inlines are read-only."""

    def construct_change_message(
        self, request: Any, form: Any, formsets: Any, add: bool = False
    ) -> Any:
        return super().construct_change_message(request, form, [], add)

    def changeform_view(self, request: Any, *arguments: Any, **options: Any) -> HttpResponse:
        try:
            return super().changeform_view(request, *arguments, **options)
        except (InputError, StateError) as error:
            request.refusal = getattr(error, "problems", [Problem("", str(error))])
            return super().changeform_view(request, *arguments, **options)

    def get_form(self, request: Any, *arguments: Any, **options: Any) -> Any:
        def clean(form: Any) -> None:
            for problem in getattr(request, "refusal", []):
                is_field = problem.place in form.fields
                form.add_error(
                    *((problem.place, problem.cause) if is_field else (None, str(problem)))
                )

        return type(
            "VerbForm", (super().get_form(request, *arguments, **options),), {"clean": clean}
        )


def _emptied(row: models.Model, name: str, value: Any) -> Any:
    """An emptied JSON box arrives as `None`, where the model wants an empty list."""
    field: Any = row._meta.get_field(name)
    return field.get_default() if value is None and field.has_default() else value


class Listing(ReadOnly, admin.TabularInline):
    """An inline that lists rows and links to them."""

    show_change_link = True

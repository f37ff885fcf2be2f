from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.decorators import login_required
from django.contrib.auth.forms import PasswordChangeForm
from django.contrib.auth.models import User
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache

from config.accounts import issue_token, revoke_token


class AddressForm(forms.ModelForm):
    class Meta:
        model = User
        fields = ["email"]
        help_texts = {"email": _("Panelists who answer an invitation write to this address.")}


@never_cache
@login_required
def account(request: Any) -> HttpResponse:
    user, step = request.user, request.POST.get("step")
    password_form = PasswordChangeForm(user, request.POST if step == "password" else None)
    address_form = AddressForm(request.POST if step == "address" else None, instance=user)
    for form in (password_form, address_form):
        if form.is_valid():
            form.save()
            update_session_auth_hash(request, user)
            messages.success(request, _("Saved."))
            return redirect("account")
    if "revoke" in request.POST:
        revoke_token(user, key=request.POST["revoke"])
        return redirect("account")
    context = {
        "new_token": issue_token(user) if step == "token" else None,
        "tokens": user.auth_token_set.order_by("-created"),
        "password_form": password_form,
        "address_form": address_form,
    }
    return render(request, "account.html", context)

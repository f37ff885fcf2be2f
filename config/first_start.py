"""What a new installation is given: an administrator and, if asked for, the demo."""

import secrets

from django.contrib.auth.models import User
from django.db import transaction

import simulation.demo
import surveys.demo
from surveys.models import Study


def create_administrator() -> str | None:
    """Make sure that somebody can sign in. Returns the password, if one had to be made."""
    if User.objects.filter(is_superuser=True).exists():
        return None
    password = secrets.token_urlsafe(12)
    # `relphi token admin` may have made the name already.
    admin, _ = User.objects.get_or_create(username="admin")
    admin.is_staff = admin.is_superuser = True
    admin.set_password(password)
    admin.save()
    return password


@transaction.atomic
def load_demo_once() -> None:
    if not Study.objects.exists():
        owner = User.objects.filter(is_superuser=True).earliest("pk")
        surveys.demo.load_demo(owner)
        simulation.demo.load_demo(owner)

"""Facilitators and their API tokens."""

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from knox.models import AuthToken

from calculations.errors import InputError


def find_or_create_facilitator(username: str) -> User:
    if known := User.objects.filter(username=username).first():
        return known
    try:
        User(username=username).full_clean(exclude=["password"])
    except ValidationError as error:
        raise InputError(" ".join(error.messages), "username") from None
    return User.objects.create_user(username)


def issue_token(user: User) -> str:
    """Only the token's hash is stored, so this is the one time that it can be read."""
    return AuthToken.objects.create(user)[1]


def revoke_token(user: User, *, key: str) -> None:
    """`key` is the start of the token, which is all that is stored in the clear."""
    AuthToken.objects.filter(user=user, token_key=key).delete()

from tests.pages import submit


def test_a_token_is_shown_once_and_can_be_revoked(signed_in, facilitator):
    token = submit(signed_in, "/account/", step="token").context["new_token"]
    assert token not in signed_in.get("/account/").text

    def status():
        return signed_in.get(
            "/api/v1/studies/", headers={"Authorization": f"Token {token}"}
        ).status_code

    assert status() == 200
    submit(signed_in, "/account/", revoke=facilitator.auth_token_set.get().token_key)
    assert status() == 401


def test_the_password_can_be_changed(signed_in, facilitator):
    new = {"new_password1": "another long one", "new_password2": "another long one"}
    submit(signed_in, "/account/", new, step="password", old_password="a long password")
    facilitator.refresh_from_db()
    assert facilitator.check_password("another long one")
    assert signed_in.get("/account/").status_code == 200

import pytest
from rest_framework.test import APIClient

from surveys.links import token_for
from surveys.rounds import open_round
from tests.surveys.factories import EVERY_TYPE, make_study


@pytest.fixture
def study(facilitator):
    return make_study(facilitator, EVERY_TYPE)


@pytest.fixture
def round(study):
    return open_round(study, by=study.owner)


@pytest.fixture
def panelist(study):
    return study.panelists.first()


@pytest.fixture
def panel_api():
    def client_for(panelist):
        client = APIClient(headers={"Authorization": f"Panelist {token_for(panelist)}"})
        client.default_format = "json"
        return client

    return client_for

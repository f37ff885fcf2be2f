"""Seeds stay secret, and score experts on their first answers."""

import re

import numpy as np
import pytest
from pytest import approx

from calculations.methods.cooke import CookeInputs, cooke
from surveys.analysis.rounds import analyse_round
from surveys.exports.results import round_sheets
from surveys.links import token_for
from surveys.mail import invite
from surveys.panel import add_panelists
from surveys.questionnaire import change_item
from surveys.rounds import open_round
from surveys.studies import finish_study
from tests.surveys.factories import close_and_analyse, play_round
from tests.surveys.ranges import ANSWERS, RATES, SEED_ANSWERS, TRUE_VALUES, make_seeded_study

# The last lies far outside every answer, so it would stretch a pool that knew of it.
SECRETS = TRUE_VALUES | {"s3": 4321.5}


def scored_directly(true_values=TRUE_VALUES):
    answers = [
        {"expert": f"P00{number}", "item": key, "quantiles": quantiles}
        for number, own in enumerate(SEED_ANSWERS, 1)
        for key, quantiles in own.items()
    ]
    items = [{"key": key, "realization": value} for key, value in true_values.items()]
    return cooke(CookeInputs.parse({"items": items, "answers": answers}))


def test_twin_studies_look_the_same_to_a_panelist(
    facilitator, client, panel_api, work_off, mailoutbox, settings
):
    settings.CAN_SEND_MAIL = True

    def everything_seen(study):
        panelist, seen = study.panelists.first(), []
        token, api = token_for(panelist), panel_api(panelist)

        def look():
            seen.extend([client.get(f"/p/{token}/").text, api.get("/api/v1/panel/").text])

        play_round(study, ANSWERS)
        look()
        second = open_round(study, by=facilitator)
        mailoutbox.clear()
        invite(second, by=facilitator)
        work_off()
        seen.append(mailoutbox[0].subject + mailoutbox[0].body)
        look()
        keep = {"round": 2, "key": "s3", "s3.seen": "", "button": "s3 keep"}
        seen.append(client.post(f"/p/{token}/save/", keep).text)
        seen.append(api.patch("/api/v1/panel/answers/", {"answers": ANSWERS[0]}).text)
        seen.append(api.patch("/api/v1/panel/answers/", {"answers": {"s1": [3, 2, 1]}}).text)
        close_and_analyse(second)
        look()
        return [re.sub(r'data-panelist=".*?"', "", text.replace(token, "")) for text in seen]

    seeded, plain = (make_seeded_study(facilitator, values) for values in (SECRETS, {}))
    seen = everything_seen(seeded)
    assert seen == everything_seen(plain)
    assert "The bar pools them" in seen[3] and '"pooled":{' in seen[4]

    finish_study(seeded, by=facilitator)
    panelist = seeded.panelists.first()
    summary = client.get(f"/p/{token_for(panelist)}/").text
    assert "The true value was <strong>31.38" in summary and "P00" not in summary
    assert panel_api(panelist).get("/api/v1/panel/").json()["true_values"] == SECRETS


def test_the_preview_is_the_panelists_page_too(facilitator, signed_in):
    page = signed_in.get(f"/studies/{make_seeded_study(facilitator).pk}/preview/").text
    assert page.count("data-range=") == 4 and "77.125" not in page


def test_only_first_answers_are_scored(facilitator):
    study = make_seeded_study(facilitator)
    play_round(study, ANSWERS)
    add_panelists(study, [{"name": "Late", "group": "both"}], by=facilitator)
    scores = play_round(study, [ANSWERS[0]] * 4).weights
    expected = scored_directly()
    assert {name: scores.experts[name] for name in expected.experts} == expected.experts
    assert scores.pools["global"].weights["P004"] == 0
    assert scores.pools["global"].quantiles["rate"] == approx(RATES[0])


def test_cookes_weights_reach_the_devices_means_and_the_pools(facilitator):
    result = play_round(make_seeded_study(facilitator), ANSWERS)
    weights = list(scored_directly().pools["global"].weights.values())
    km, alpha_e = np.dot(weights, [1.2, 2, 1.5]), np.dot(weights, [1 / 2, 1 / 8, 1 / 4])
    assert result.forecast.a0 == approx(1e-5 * alpha_e / km)
    compared = {each.weighting: each.a0 for each in result.forecast.weightings}
    assert list(compared) == ["mean", "cooke", "cooke_optimised"]
    assert compared["mean"] == approx(1e-5 * (7 / 24) / (4.7 / 3))
    rate = result.items["rate"]
    assert rate.study_pool.rising == approx(result.weights.pools["global"].quantiles["rate"])
    draws = rate.pooled_draws
    assert np.quantile(draws, [0.05, 0.5, 0.95]) == approx(rate.study_pool.rising, rel=0.03)
    assert draws != sorted(draws)


def test_draws_are_aligned_by_resample_and_not_printed(facilitator):
    result = play_round(make_seeded_study(facilitator, average="mean"), ANSWERS)
    forecast, (chip, relay) = result.forecast, result.forecast.elements
    interval = forecast.a0_interval
    assert np.quantile(forecast.a0_draws, [0.05, 0.95]) == approx([interval.low, interval.high])
    assert relay.lambda_d_draws == approx(np.array(forecast.lambda_d_draws) * 4 / 3)
    # The same people gave the same gains for the chip, so it follows the same resamples.
    assert np.corrcoef(chip.lambda_d_draws, forecast.a0_draws)[0, 1] > 0.9
    assert max(len(sheet.rows) for sheet in round_sheets(result)) < 100


@pytest.mark.parametrize("average", ["cooke", "cooke_optimised"])
def test_without_seeds_equal_weights_are_used_and_said(facilitator, average):
    result = play_round(make_seeded_study(facilitator, {}, average=average), ANSWERS)
    assert result.forecast.km == approx(4.7 / 3)
    assert result.items["rate"].study_pool.rising == approx(result.items["rate"].pooled.rising)
    assert "equal ones" in result.forecast.notes[-1].text and result.weighting_notes


def test_a_role_below_the_cutoff_keeps_its_global_weights(facilitator):
    answers = [{key: value for key, value in ANSWERS[0].items() if key != "km"}, *ANSWERS[1:]]
    result = play_round(make_seeded_study(facilitator, average="cooke_optimised"), answers)
    assert result.weights.pools["global_optimised"].weights["P001"] == 1
    weights = list(result.weights.pools["global"].weights.values())[1:]
    assert result.forecast.km == approx(np.average([2, 1.5], weights=weights))
    assert result.forecast.ke == 2 and result.forecast.lambda_d_draws == []


def test_a_late_true_value_leaves_the_stored_result_alone(facilitator, signed_in, api, work_off):
    study = make_seeded_study(facilitator)
    stored = play_round(study, ANSWERS)
    first = study.rounds.get()
    assert "corrected after" not in signed_in.get(first.get_absolute_url()).text
    change_item(study.items.get(key="s3"), by=facilitator, true_value=SECRETS["s3"])
    assert analyse_round(first, stored.seed).to_document() == first.result
    assert "corrected after this round closed" in signed_in.get(first.get_absolute_url()).text

    queued = api.post(f"/api/v1/studies/{study.pk}/rounds/1/score/").json()
    work_off()
    expected = scored_directly(SECRETS)
    rescored = api.get(f"/api/v1/calculations/{queued['id']}/").json()["result"]
    assert rescored["experts"] == expected.to_document()["experts"]
    later = play_round(study, [], items=["km"], drop=["s1"])
    assert later.weights.pools["global"].weights == approx(expected.pools["global"].weights)
    pooled = later.pooled_items["rate"].study_pool
    assert pooled.rising == approx(later.weights.pools["global"].quantiles["rate"])

from tests.integrations.examples import HAM, SPAM
from tests.integrations.standins import dead_address


def erase(site, email):
    """Does what the button under Tools → Erase Personal Data does; returns every reply."""
    code = "return wp_create_user_request( $email, 'remove_personal_data', [], 'confirmed' );"
    request = site.php(code, email=email)
    page = site.admin.page("wp-admin/erase-personal-data.php")
    button = page.css_first(f"[data-request-id='{request}'][data-erasers-count]").attributes
    fields = {"action": "wp-privacy-erase-personal-data", "id": request, "page": 1}
    return [
        site.admin.post(
            "wp-admin/admin-ajax.php",
            data=fields | {"eraser": eraser + 1, "security": button["data-nonce"]},
        ).json()["data"]
        for eraser in range(int(button["data-erasers-count"]))
    ]


def test_erasing_a_commenter_reaches_the_service_for_good(site, stored):
    real, other = site.submit(HAM), site.submit(SPAM)
    filed = site.submit(SPAM | {"author_email": HAM["author_email"].upper()})
    ours, *_ = erase(site, HAM["author_email"])
    assert ours["items_removed"] and not ours["items_retained"]
    assert site.column(real).text() == site.column(filed, "spam").text() == ""

    site.moderate(real, "spam")
    assert stored(real) is None and stored(filed) is None
    assert stored(other)["action"] == "reject"


def test_an_erasure_during_an_outage_is_owned_up_to_and_finished_later(site, service, stored):
    checked = site.submit(HAM)
    with dead_address() as url:
        site.set_settings(url=url)
        unchecked = site.submit(HAM | {"content": "And what about spelt?"})
        ours, *_ = erase(site, HAM["author_email"])
    assert ours["items_retained"] and "as soon as it can be reached" in ours["messages"][0]
    assert stored(checked) is not None

    site.set_settings(url=service.url)
    site.run_cron()
    assert stored(checked) is None and stored(unchecked) is None


def test_an_export_holds_the_persons_verdicts_alone(site):
    number, _ = site.submit(HAM), site.submit(SPAM)
    code = """$exporters = apply_filters( 'wp_privacy_personal_data_exporters', array() );
        return $exporters['offtopic']['callback']( $email, 1 )['data'];"""
    (item,) = site.php(code, email=HAM["author_email"])
    assert item["item_id"] == f"comment-{number}"
    assert item["data"][0]["value"].startswith("Accept: ")

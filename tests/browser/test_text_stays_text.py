import pytest
from playwright.sync_api import expect

import noisysub_core as ns
from tests.browser import actions as do
from tests.support import answer

pytestmark = pytest.mark.browser

MARKUP = "![x](/p.png) **b** <a href=x>"


def check_inert(page, visitor):
    assert page.locator("a[href=x], a[*|href=x], img[src*='p.png']").count() == 0
    assert [url for url in visitor.requests if "p.png" in url] == []


def test_markup_is_shown_as_typed_on_every_page_and_chart(store, server, visitor, researcher):
    items = [ns.Item(f"{MARKUP}{i}", MARKUP, (f"t{i}",)) for i in range(3)]
    texts = {"question": MARKUP, "labels": [MARKUP] * 5}
    store.create_study(MARKUP, items, k=2)
    study = store.create_study(MARKUP, items, algorithm="ctg", k=2, practice=True, epsilon=0.5, **texts)
    rater = visitor(server.rater_path(study.id))
    for part in (".rc-prompt", ".rc-candidate", ".rc-point"):
        expect(rater.locator(part).first).to_contain_text(MARKUP)
    check_inert(rater, visitor)
    answer(study, [MARKUP] * 500)

    page = researcher(f"/watch?study={study.id}")
    for part in (".ns-title", ".ns-about", ".ns-gallery"):
        expect(page.locator(part).first).to_contain_text(MARKUP)
    chart = page.locator(".st-key-thresholds")
    chart.locator(".point").last.hover(force=True)
    expect(chart.locator(".hovertext")).to_contain_text(MARKUP)
    do.open_menu(page, "Open a past decision")
    page.wait_for_timeout(1500)  # It must stay open across a refresh of the live panel.
    expect(page.get_by_role("option").last).to_contain_text(MARKUP)
    check_inert(page, visitor)

    for path in (f"/results?study={study.id}", f"/new?created={study.id}", "/studies"):
        page.goto(server.url + path)
        expect(page.locator(".ns-title").first).to_contain_text(MARKUP)
        do.settled(page)
        check_inert(page, visitor)


def test_markup_in_an_upload_stays_text_in_its_preview_and_its_errors(researcher, visitor):
    page = researcher("/new")
    do.upload(page, {"a.csv": f"id,text,{MARKUP}\n1,{MARKUP},x\n2,plain,y\n".encode()})
    expect(page.locator(".ns-gallery")).to_contain_text(MARKUP)
    check_inert(page, visitor)
    page.reload()
    do.upload(page, {"a.csv": f"id,text\n{MARKUP},a\n{MARKUP},b\n".encode()})
    expect(page.locator(".ns-notice", has_text="repeats the one")).to_contain_text(MARKUP)
    check_inert(page, visitor)

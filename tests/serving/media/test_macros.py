import re
from urllib.parse import unquote

import pytest

from bannerd.daemon.airing.macros import fill_address, fill_snippet, unknown_macros

RANDOM = "{random} %%CACHEBUSTER%% [CACHEBUSTING] ${CACHEBUSTER} {{cache_buster}} __RANDOM__ %5Brandom%5D %n"
SCRIPT = "list[random]; push([cb]); const {random} = Math; `?a=${timestamp}`; i%n; a {color:red} [x]"


@pytest.mark.parametrize("macro", [*RANDOM.split(), "[timestamp]", "$%7BTIMESTAMP%7D"])
def test_a_cache_buster_is_filled_in_addresses_and_snippets(macro):
    text = f"https://example.com/p;ord={macro}?a=1"
    filled = text.replace(macro, "22" if "timestamp" in macro.lower() else "11")
    assert fill_address(text, "11", "22") == fill_snippet(text, "11", "22", None) == filled
    assert unknown_macros(text) == []


def test_code_and_parameters_that_look_like_macros_are_left_alone():
    address = "https://example.com/caf%c3%a9?filter[ord]=asc&sort%5Bcb%5D=1&q=%c3%a9"
    assert (fill_address(address, "1", "2"), unknown_macros(address)) == (address, [])
    assert (fill_snippet(SCRIPT, "1", "2", None), unknown_macros(SCRIPT, in_code=True)) == (SCRIPT, [])


def test_unknown_macros_are_named():
    text = '<img src="https://example.com/?gdpr=${GDPR}&site=[site_id]&a=%%PATTERN:url%%&b=${GDPR}">'
    assert (
        unknown_macros(text)
        == unknown_macros(text, in_code=True)
        == ["${GDPR}", "[site_id]", "%%PATTERN:url%%"]
    )


def test_a_link_is_filled_at_each_click_and_a_tracker_is_left_to_the_browser(web, sql, clock):
    sql(
        "UPDATE bids SET click_url = :url, tracker_url = :url",
        url="https://example.com/?r={random}&t=[TIMESTAMP]",
    )
    sql("INSERT INTO creatives (bid_id, caption) SELECT id, 'Another' FROM bids")
    sql("UPDATE bids SET caption = 'Its own'")
    web.catch_up()
    link = web.slot()["ads"][0]["link"]
    first, second = web.click(link), web.click(link)
    assert re.fullmatch(rf"https://example.com/\?r=\d+&t={clock().timestamp():.0f}000", first)
    assert first != second
    designs = web.get("/v1/zones/side/schedule").json()["plans"][0]["ads"][0]["designs"]
    assert [one["tracker_url"] for one in designs] == ["https://example.com/?r=[random]&t=[timestamp]"] * 2


@pytest.mark.parametrize("own_link", [None, "https://example.com/own"])
def test_a_click_macro_counts_and_leads_only_where_the_seller_has_stored(web, sql, own_link):
    html = (
        '<a href="%%CLICK_URL_UNESC%%https://example.com/one"></a>'
        '<a href="${CLICK_URL}https://example.com/two?a=1&amp;b=[timestamp]"></a>'
        '<a href="%%CLICK_URL_ESC%%"></a>'
    )
    sql("UPDATE bids SET html = :html, click_url = :url", html=html, url=own_link)
    web.catch_up()
    page = web.get(web.slot()["ads"][0]["frame_url"])
    one, two, escaped = re.findall('<a href="(.*?)"', page.text)
    assert web.click(one) == "https://example.com/one"
    assert re.fullmatch(r"https://example.com/two\?a=1&b=\d+", web.click(two))
    assert web.click(unquote(escaped) + "https://example.org/") == (own_link or "https://example.com/one")
    web.catch_up()
    assert sql("SELECT sum(clicks) FROM deliveries") == [(3,)]
    assert page.headers["content-security-policy"].startswith("sandbox allow-scripts")
    assert (page.headers["x-content-type-options"], page.headers["cache-control"]) == ("nosniff", "no-store")


def test_a_snippet_takes_only_a_counted_link_and_is_found_only_by_its_hash(web, sql):
    sql("""UPDATE bids SET html = '<a href="%%CLICK_URL%%https://example.com/">'""")
    web.catch_up()
    address = web.slot()["ads"][0]["frame_url"].partition("?")[0]
    for link in ('/v1/clicks/a"><b>', "javascript:/v1/clicks/a", ""):
        assert web.get(address, params={"clickTag": link}).text.endswith('<a href="https://example.com/">')
    assert web.get(address[:-4]).status_code == 404

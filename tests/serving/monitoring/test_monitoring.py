import subprocess
import sys
from datetime import timedelta

import pytest
from prometheus_client.parser import text_string_to_metric_families

from support.serving import add_bids, add_plan, add_zone, site


def scrape(web, **labels):
    web.catch_up()
    families = text_string_to_metric_families(web.get("/metrics").text)
    samples = (sample for family in families for sample in family.samples if sample.labels == labels)
    return {sample.name.removeprefix("bannerd_"): sample.value for sample in samples}


def test_metrics_describe_the_plan_on_air(web):
    assert scrape(web, zone="side") == {
        "zone_broken": 0,
        "lead_seconds": 3600,
        "planned_ahead_seconds": 12 * 3600,
        "plan_missing": 0,
        "plan_stale": 0,
        "plan_age_seconds": 13 * 3600,
        "plan_gap_ratio": 0.25,
        "plan_fill_ratio": 0.5,
        "plan_solve_seconds": 1.5,
        "solver_failed": 0,
        "short_guaranteed_bids": 0,
    }
    assert scrape(web)["database_up"] == 1


@pytest.mark.slow
def test_metrics_show_trouble(web, database, clock):
    add_zone(database, "new", timezone="Nowhere")
    add_bids(database, "sold", kind="guaranteed")
    add_bids(database, "later", kind="guaranteed", first_day=clock().date() + timedelta(days=9))
    add_plan(database, ["a"], clock() + timedelta(days=1), failure="It crashed.")
    expected = {"short_guaranteed_bids": 1, "solver_failed": 1, "planned_ahead_seconds": 36 * 3600}
    assert scrape(web, zone="side").items() >= expected.items()
    assert scrape(web, zone="new").items() >= {"zone_broken": 1, "plan_missing": 1}.items()
    clock.advance(2 * 86_400)
    assert scrape(web, zone="side").items() >= {"plan_stale": 1, "planned_ahead_seconds": 0}.items()


def test_a_guaranteed_winner_whose_row_cannot_be_read_is_short(web, sql):
    sql("UPDATE bids SET kind = 'guaranteed'")
    assert scrape(web, zone="side")["short_guaranteed_bids"] == 0
    sql("UPDATE bids SET hours = 'now and then' WHERE name = 'a'")
    assert scrape(web, zone="side")["short_guaranteed_bids"] == 1
    sql("UPDATE bids SET hours = '03:00-04:00' WHERE name = 'a'")
    assert scrape(web, zone="side")["short_guaranteed_bids"] == 0


def test_a_screen_is_silent_after_ten_minutes_within_its_zones_hours(web, clock, sql):
    def silent():
        return [scrape(web, zone="side", screen=name)["screen_silent"] for name in ("lobby", "new")]

    sql("INSERT INTO screens (name, zone, last_seen_at) VALUES ('lobby', 'side', '2027-03-01 12:00:00')")
    sql("INSERT INTO screens (name, zone) VALUES ('new', 'side')")
    clock.advance(599)
    assert silent() == [0, 0]
    clock.advance(1)
    assert silent() == [1, 0]
    sql("UPDATE zones SET hours = '06:00-11:00'")
    assert silent() == [0, 0]


def test_the_lead_of_short_horizons_is_ten_of_them(web, database):
    add_zone(database, "quick", slots=3, horizon_cron="* * * * *")
    assert scrape(web, zone="quick")["lead_seconds"] == 600


def test_requests_add_up_across_workers_under_few_labels(web, database, clock):
    with site(database, clock) as other:
        other.slot()
        other.slot(at=clock().timestamp())
    web.slot()
    for number in range(3):
        web.get(f"/no/such/page/{number}")
    assert scrape(web, route="slot", status="200") == {"requests_total": 3}
    assert scrape(web, route="other", status="404") == {"requests_total": 3}


def test_no_public_route_shows_a_price(web):
    for path in (
        "/metrics",
        "/openapi.json",
        *(f"/v1/zones/side/{one}" for one in ("slot", "schedule", "frame")),
    ):
        text = web.get(path).text
        assert "4321.75" not in text
        assert "price" not in text


def test_openapi_describes_the_replies(web):
    document = web.get("/openapi.json").json()
    reply = document["paths"]["/v1/zones/{zone}/slot"]["get"]["responses"]["200"]
    assert reply["content"]["application/json"]["schema"] == {"$ref": "#/components/schemas/Slot"}
    assert document["components"]["schemas"]["Slot"]["properties"].keys() == web.slot().keys()


@pytest.mark.slow
def test_serving_does_not_import_numba():
    check = "import sys, bannerd.daemon.serving; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check], check=False).returncode == 0

import pytest

from bannerd.daemon.planning import plan_zone


@pytest.fixture
def add_zone(database, sql):
    """Adds a zone whose horizons last two seconds. Its two bids fill half of the slots each.

    Once it is planned, a daemon reuses that schedule for every horizon, and needs no solver process.
    """

    def add(name="side", cron="*/2 * * * * *", lead_seconds=1, slots=2, planned=True):
        sql(
            "INSERT INTO zones (name, height, slots, interval_seconds, horizon_cron, lead_seconds, "
            "algorithm, setup_seconds) VALUES (:name, 100, :slots, 1, :cron, :lead, 'lsmf', 0)",
            name=name,
            cron=cron,
            lead=lead_seconds,
            slots=slots,
        )
        sql(
            "INSERT INTO bids (zone, name, height, frequency, click_url) VALUES "
            "(:zone, 'tea', 100, :half, 'https://example.com/tea'), "
            "(:zone, 'jam', 100, :half, 'https://example.com/jam')",
            zone=name,
            half=slots // 2,
        )
        if planned:
            plan_zone(database, name)

    return add


@pytest.fixture
def served_zone(add_zone):
    """The zone "side", with one plan for the whole year."""
    add_zone(cron="0 0 1 1 *")

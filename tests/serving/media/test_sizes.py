import pytest

from bannerd.daemon.book import Bid, Zone
from bannerd.daemon.serving.media.designs import fits, size_for
from bannerd.db.media.uploads import Upload

ROW = Zone(name="logos", direction="row", width=1920, height=120, slots=1)
COLUMN = Zone(name="side", width=300, height=600, slots=1)


@pytest.mark.parametrize(
    ("zone", "picture", "side", "advice"),
    [
        (ROW, (800, 200), "width", "480 pixels wide"),
        (ROW, (1013, 377), "width", "322 pixels wide"),
        (ROW, (377, 1013), "width", "45 pixels wide"),
        (COLUMN, (1013, 377), "height", "112 pixels tall"),
        (COLUMN, (377, 611), "height", "486 pixels tall"),
    ],
)
def test_a_picture_fits_the_size_that_is_advised_for_it(zone, picture, side, advice):
    upload = Upload("image", "", "", *picture)
    assert size_for(upload, zone) == advice
    assert fits(upload, zone, Bid(name="logo", frequency=1, **{side: int(advice.split()[0])}))


def test_no_size_is_advised_that_the_zone_lacks():
    assert size_for(Upload("image", "", "", 100, 900), COLUMN) is None

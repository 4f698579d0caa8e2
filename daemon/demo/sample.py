"""The sample order book. It asks for about twice the space there is, so some bids must lose."""

from decimal import Decimal
from typing import NamedTuple

from bannerd.daemon.book import Bid, Zone
from bannerd.daemon.book.bid import Kind
from bannerd.daemon.demo.creatives import Brand, draw
from bannerd.db import Connection, bids, images, zones

# They start with LSMF, which compiles far sooner than the whole solver.
SIDEBAR = Zone(name="sidebar", height=600, slots=24, interval_seconds=4, algorithm="lsmf", solve_seconds=3)
IN_ARTICLE = Zone(
    name="in-article", height=100, slots=6, interval_seconds=6, algorithm="lsmf", solve_seconds=3
)

_BOOTS = Brand("Fernhollow Boots", "pines", "#17382b", "#f4f1e4", "#b5d66b")
_OTHER_BOOTS = Brand("Tarn & Tor", "peaks", "#fbe9d7", "#47200f", "#d9531e")
_COFFEE = Brand("Emberwick Coffee", "cup", "#3a1f17", "#fdf0dc", "#f2a541")
_OTHER_COFFEE = Brand("Slowbrook Roasters", "cup", "#f6dfe2", "#4b1528", "#b8325c")
_RAIL = Brand("Northmoor Sleeper", "peaks", "#161c45", "#f2f3ff", "#8fa4ff")
_MAPS = Brand("Pipit Maps", "contours", "#fff4c7", "#33290a", "#b85c00")
_TENTS = Brand("Nightjar Tents", "tent", "#2a1a4a", "#fbf3ff", "#ffb86b")
_KAYAKS = Brand("Otterline Kayaks", "waves", "#dff4f5", "#06393f", "#0b7f8c")
_JACKETS = Brand("Mizzle Rainwear", "waves", "#0d4a85", "#f1f8ff", "#ffd84d")


class _Order(NamedTuple):
    name: str
    brand: Brand
    height: int
    frequency: int
    price: int
    category: str | None
    headline: str
    action: str
    kind: Kind = "standard"


_ORDERS = {
    SIDEBAR: [
        _Order("sleeper", _RAIL, 250, 8, 110, None, "Wake up in|the mountains.", "Book", "guaranteed"),
        _Order("resoled", _BOOTS, 250, 9, 170, "boots", "Resoled free,|mile after mile.", "Shop"),
        _Order("trail-shoe", _OTHER_BOOTS, 250, 7, 135, "boots", "Half the weight.|All the grip.", "Try on"),
        _Order("boot-sale", _OTHER_BOOTS, 250, 12, 140, "boots", "Last year’s boots,|a third off.", "Shop"),
        _Order("takeover", _TENTS, 600, 2, 150, None, "A room|with a view,|under|a kilo.", "Pitch it"),
        _Order("tent-week", _TENTS, 600, 8, 210, None, "Seven|nights|under the|stars.", "See tents"),
        _Order("sea-lochs", _KAYAKS, 250, 6, 105, None, "See the hills|from the water.", "Paddle"),
        _Order("forecast", _JACKETS, 250, 7, 125, None, "Forecast: rain.|Go anyway.", "Stay dry"),
        _Order("clearance", _JACKETS, 250, 12, 115, None, "Odd sizes,|even prices.", "Shop"),
        _Order("flask", _COFFEE, 100, 10, 75, "coffee", "Still hot|at the summit.", "Order"),
        _Order("first-bag", _OTHER_COFFEE, 100, 8, 62, "coffee", "Your first bag|is on us.", "Claim"),
        _Order("beans", _OTHER_COFFEE, 100, 16, 70, "coffee", "Fresh beans,|every Friday.", "Order"),
        _Order("offline", _MAPS, 100, 9, 66, None, "Maps that need|no signal.", "Get them"),
    ],
    IN_ARTICLE: [
        _Order("route-cards", _MAPS, 100, 3, 40, None, "This walk, on|one pocket map.", "Get it"),
        _Order("refill", _COFFEE, 100, 2, 24, None, "Fill your flask|for less.", "Order"),
        _Order("tasting", _OTHER_COFFEE, 100, 3, 21, None, "Four roasts,|one small box.", "Taste"),
    ],
}
_HOUSE_ADS = [
    ("newsletter", 100, "One good walk in your inbox, every Thursday. Join the newsletter."),
    ("advertise", 100, "Your ad here. Sponsor The Contour, from a few minutes an hour."),
]


def store_sample(connection: Connection) -> None:
    house_ads = [
        Bid(name=name, kind="house", height=height, caption=caption, click_url=_address(name))
        for name, height, caption in _HOUSE_ADS
    ]
    for zone, orders in _ORDERS.items():
        zones.insert_zone(connection, zone.model_dump())
        sold = [_bid(connection, zone, order) for order in orders]
        bids.insert_bids(connection, zone.name, [bid.model_dump() for bid in sold + house_ads])


def _bid(connection: Connection, zone: Zone, order: _Order) -> Bid:
    lines = order.headline.split("|")
    creative = draw(order.brand, lines, order.action, zone.width, order.height)
    return Bid(
        name=order.name,
        height=order.height,
        frequency=order.frequency,
        price=Decimal(order.price),
        kind=order.kind,
        advertiser=order.brand.name,
        category=order.category,
        image_hash=images.store_image(connection, creative),
        click_url=_address(order.name),
        caption=f"{order.brand.name}: {' '.join(lines)}",
    )


def _address(name: str) -> str:
    return f"https://example.com/{name}"

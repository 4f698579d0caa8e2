"""The sample zones, sponsors and artwork, and standard bids that ask for more space than there is."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined

from bannerd.daemon.book import Bid, Zone
from bannerd.db import Connection
from bannerd.db.media import images
from bannerd.db.media.images import Image
from bannerd.db.sales import bids, zones

# They start with LSMF and on no page, since that compiles far sooner than the whole solver.
_PLANNING: dict[str, Any] = {"algorithm": "lsmf", "solve_seconds": 3}
SIDEBAR = Zone(
    name="sidebar", height=600, slots=24, interval_seconds=4, monthly_rate=Decimal(3600), **_PLANNING
)
LEADERBOARD = Zone(
    name="leaderboard",
    width=728,
    height=90,
    slots=24,
    interval_seconds=4,
    monthly_rate=Decimal(1400),
    **_PLANNING,
)
IN_ARTICLE = Zone(
    name="in-article", height=100, slots=6, interval_seconds=6, monthly_rate=Decimal(600), **_PLANNING
)
ZONES = (SIDEBAR, LEADERBOARD, IN_ARTICLE)
PAGE = (SIDEBAR, LEADERBOARD)


@dataclass(frozen=True)
class Brand:
    name: str
    motif: Literal["peaks", "pines", "waves", "contours", "cup", "tent"]
    paper: str
    ink: str
    accent: str
    action: str


BOOTS = Brand("Fernhollow Boots", "pines", "#17382b", "#f4f1e4", "#b5d66b", "Shop")
OTHER_BOOTS = Brand("Tarn & Tor", "peaks", "#fbe9d7", "#47200f", "#d9531e", "Try on")
COFFEE = Brand("Emberwick Coffee", "cup", "#3a1f17", "#fdf0dc", "#f2a541", "Order")
OTHER_COFFEE = Brand("Slowbrook Roasters", "cup", "#f6dfe2", "#4b1528", "#b8325c", "Taste")
RAIL = Brand("Northmoor Sleeper", "peaks", "#161c45", "#f2f3ff", "#8fa4ff", "Book")
MAPS = Brand("Pipit Maps", "contours", "#fff4c7", "#33290a", "#b85c00", "Get it")
TENTS = Brand("Nightjar Tents", "tent", "#2a1a4a", "#fbf3ff", "#ffb86b", "Pitch it")
KAYAKS = Brand("Otterline Kayaks", "waves", "#dff4f5", "#06393f", "#0b7f8c", "Paddle")
JACKETS = Brand("Mizzle Rainwear", "waves", "#0d4a85", "#f1f8ff", "#ffd84d", "Stay dry")


templates = Environment(
    loader=PackageLoader("bannerd.daemon.demo"), autoescape=True, undefined=StrictUndefined
)


class _StandardBid(NamedTuple):
    name: str
    brand: Brand
    height: int
    frequency: int
    price_a_week: int
    category: str | None
    headline: str


_STANDARD_BIDS = {
    SIDEBAR: [
        _StandardBid("resoled", BOOTS, 250, 9, 170, "boots", "Resoled free,|mile after mile."),
        _StandardBid("trail-shoe", OTHER_BOOTS, 250, 7, 135, "boots", "Half the weight.|All the grip."),
        _StandardBid("boot-sale", OTHER_BOOTS, 250, 12, 140, "boots", "Last year’s boots,|a third off."),
        _StandardBid("takeover", TENTS, 600, 2, 150, None, "A room|with a view,|under|a kilo."),
        _StandardBid("tent-week", TENTS, 600, 8, 210, None, "Seven|nights|under the|stars."),
        _StandardBid("sea-lochs", KAYAKS, 250, 6, 105, None, "See the hills|from the water."),
        _StandardBid("forecast", JACKETS, 250, 7, 125, None, "Forecast: rain.|Go anyway."),
        _StandardBid("clearance", JACKETS, 250, 12, 115, None, "Odd sizes,|even prices."),
        _StandardBid("flask", COFFEE, 100, 10, 75, "coffee", "Still hot|at the summit."),
        _StandardBid("first-bag", OTHER_COFFEE, 100, 8, 62, "coffee", "Your first bag|is on us."),
        _StandardBid("beans", OTHER_COFFEE, 100, 16, 70, "coffee", "Fresh beans,|every Friday."),
        _StandardBid("offline", MAPS, 100, 9, 66, None, "Maps that need|no signal."),
    ],
    IN_ARTICLE: [
        _StandardBid("refill", COFFEE, 100, 2, 24, None, "Fill your flask|for less."),
        _StandardBid("tasting", OTHER_COFFEE, 100, 3, 21, None, "Four roasts,|one small box."),
    ],
}
_HOUSE_ADS = {
    "newsletter": "One good walk in your inbox, every Thursday. Join the newsletter.",
    "advertise": "Your ad here. Sponsor The Contour, from a few minutes an hour.",
}


def store_zones(connection: Connection) -> None:
    for zone in ZONES:
        zones.insert_zone(connection, zone.model_dump())


def store_bids(connection: Connection) -> None:
    for zone in ZONES:
        standard = [_bid(connection, zone, one) for one in _STANDARD_BIDS.get(zone, ())]
        house_ads = [
            Bid(
                name=name,
                kind="house",
                height=min(100, zone.height),
                caption=caption,
                click_url=_address(name),
            )
            for name, caption in _HOUSE_ADS.items()
        ]
        bids.insert_bids(connection, zone.name, [bid.model_dump() for bid in standard + house_ads])


def design(connection: Connection, brand: Brand, zone: Zone, height: int, headline: str) -> dict[str, Any]:
    """Draws and stores an image, and returns the columns that show it.

    A bar in the headline breaks the line.
    """
    words = headline.replace("|", " ")
    lines = [words] if zone == LEADERBOARD else headline.split("|")
    return {
        "image_hash": images.store_image(connection, _draw(brand, lines, zone.width, height)),
        "click_url": _address(brand.name.split()[0].lower()),
        "caption": f"{brand.name}: {words}",
    }


def _bid(connection: Connection, zone: Zone, one: _StandardBid) -> Bid:
    return Bid(
        name=one.name,
        height=one.height,
        frequency=one.frequency,
        price=Decimal(one.price_a_week),
        price_per="week",
        advertiser=one.brand.name,
        category=one.category,
        **design(connection, one.brand, zone, one.height, one.headline),
    )


def _address(name: str) -> str:
    return f"https://example.com/{name}"


def _draw(brand: Brand, lines: list[str], width: int, height: int) -> Image:
    drawing = templates.get_template("creative.svg").render(
        brand=brand, lines=lines, width=width, height=height
    )
    return Image("image/svg+xml", width, height, drawing.encode())

"""Draws the made-up sponsors' ads, as SVG."""

from dataclasses import dataclass
from typing import Literal

from jinja2 import Environment, PackageLoader, StrictUndefined

from bannerd.db.media.images import Image

templates = Environment(
    loader=PackageLoader("bannerd.daemon.demo"), autoescape=True, undefined=StrictUndefined
)


@dataclass(frozen=True)
class Brand:
    name: str
    motif: Literal["peaks", "pines", "waves", "contours", "cup", "tent"]
    paper: str
    ink: str
    accent: str
    action: str


def draw(brand: Brand, lines: list[str], width: int, height: int) -> Image:
    drawing = templates.get_template("creative.svg").render(
        brand=brand, lines=lines, width=width, height=height
    )
    return Image("image/svg+xml", width, height, drawing.encode())

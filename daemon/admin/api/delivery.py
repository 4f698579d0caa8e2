"""What was promised and delivered."""

from bannerd.daemon.admin import downloads
from bannerd.daemon.admin.parameters import AskedDelivery
from bannerd.daemon.admin.routes import ZONE, Route
from bannerd.daemon.billing import DeliveryRow


def get_delivery(delivery: AskedDelivery) -> list[DeliveryRow]:
    """What each bid was promised and what it got, day by day."""
    return delivery.rows


ROUTES = (
    Route("GET", ZONE + "/delivery", get_delivery),
    Route("GET", ZONE + "/delivery.csv", downloads.delivery_csv),
)

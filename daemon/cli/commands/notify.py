"""bannerd notify"""

from bannerd.daemon.cli.options import Config
from bannerd.daemon.cli.output import say


def command(config: Config = None) -> None:
    """Send a test message to notify_url."""
    from bannerd.daemon.errors import UserError
    from bannerd.daemon.settings import load_settings
    from bannerd.daemon.status import Channel

    url = load_settings(config).notify_url
    if not url:
        raise UserError("notify_url is not set. Put it in the settings file, or in BANNERD_NOTIFY_URL.")
    body = "You will hear here when a trouble begins, and when it ends."
    if not Channel(url.get_secret_value()).send("bannerd: a test", body, good_news=True):
        raise UserError("The test message could not be sent. Check notify_url, and that its service is up.")
    say("Sent a test message.")

"""The way to the owner: e-mail, a chat or a phone, through Apprise."""

import logging

from bannerd.daemon.errors import UserError


class Channel:
    """`url` holds one of Apprise's addresses or several. It often holds a password, so no message does."""

    def __init__(self, url: str) -> None:
        try:
            from apprise import Apprise, OverflowMode
        except ImportError:
            raise UserError(
                "notify_url is set, but Apprise is not installed. "
                "Install bannerd's \"notify\" extra: pip install '.[notify]' in a clone."
            ) from None
        services = Apprise()
        apprise_log = logging.getLogger("apprise")
        apprise_log.disabled = True  # It would log a mistyped address, password and all.
        try:
            is_known = services.add(url.strip())
        finally:
            apprise_log.disabled = False
        if not is_known or not len(services):
            raise UserError(
                "notify_url is not an address that Apprise knows. "
                "Give one such as ntfys://ntfy.example.com/ads, or jsons://example.com/hook for a webhook."
            )
        for service in services:  # Discord refuses more than 2,000 characters, and Pushover more than 1,024.
            if service.overflow_mode == OverflowMode.UPSTREAM:
                service.overflow_mode = OverflowMode.SPLIT
        self._services = [Apprise(service) for service in services]

    def send(self, title: str, body: str, *, good_news: bool) -> bool:
        """Returns whether any of the addresses took it: trying again would repeat it to that one."""
        kind = "success" if good_news else "warning"
        taken = [bool(service.notify(body, title, kind, body_format="text")) for service in self._services]
        return any(taken)

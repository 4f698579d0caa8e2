"""The listening sockets. The main process holds them, so that no connection is refused between workers."""

import errno
import socket

from bannerd.daemon.errors import UserError, quoted
from bannerd.daemon.process import systemd
from bannerd.daemon.settings import Settings

_REMEDIES = {
    errno.EADDRINUSE: "Stop what listens there, or choose another --port.",
    errno.EACCES: "Choose a --port above 1023, or use systemd's socket activation.",
}
_HOST_REMEDY = "Give --host an address of this machine, such as 127.0.0.1, or 0.0.0.0 for all."


def open_listeners(settings: Settings) -> list[socket.socket]:
    """Returns the sockets that systemd passed, or else binds one.

    A planner listens only if it is given a port, so that several can share a machine.
    """
    if passed := systemd.passed_sockets():
        return passed
    if settings.role == "planner" and "port" not in settings.model_fields_set:
        return []
    return [_bind(settings.host, settings.port)]


def local_url(listener: socket.socket) -> str:
    if listener.family == socket.AF_UNIX:
        return f"unix:{listener.getsockname()}"
    host, port = listener.getsockname()[:2]
    return f"http://[{host}]:{port}" if listener.family == socket.AF_INET6 else f"http://{host}:{port}"


def _bind(host: str, port: int) -> socket.socket:
    try:
        found = socket.getaddrinfo(host.strip("[]"), port, type=socket.SOCK_STREAM)
    except (OSError, ValueError):
        raise UserError(
            f"host is {quoted(host)}, which is no address or known name. {_HOST_REMEDY}"
        ) from None
    family, kind, protocol, _, address = min(found)  # IPv4, if the name has both.
    listener = socket.socket(family, kind, protocol)
    try:
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind(address)
        listener.listen(socket.SOMAXCONN)
    except OSError as error:
        listener.close()
        remedy = _REMEDIES.get(error.errno or 0, _HOST_REMEDY)
        raise UserError(f"Cannot listen on {host}, port {port}: {error.strerror}. {remedy}") from None
    return listener

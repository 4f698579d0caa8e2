"""An HTTP worker's entry point. Its arguments are the file descriptors of the listening sockets.

The main process writes one pickled `WorkerSetup` to its standard input and keeps the pipe open. The worker
writes its pulse to its standard output or, if it cannot start, the reason.
"""

import os
import pickle
import select
import socket
import sys
import threading


def main() -> None:
    threading.Thread(target=_die_with_parent, daemon=True).start()
    pulse = os.dup(sys.stdout.fileno())
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # A stray print is no sign of life.
    listeners = [socket.socket(fileno=int(descriptor)) for descriptor in sys.argv[1:]]
    for listener in listeners:
        listener.set_inheritable(False)

    # Imported before the setup is read, while the main process is still checking the database.
    from bannerd.daemon.process.server import serve

    try:
        setup = pickle.load(sys.stdin.buffer)
    except EOFError:  # The parent died first.
        return
    serve(setup, listeners, pulse)
    os._exit(0)  # A thread that waits for a silent database must not hold up the exit.


def _die_with_parent() -> None:
    """Exits as soon as the parent dies, to free the port. The kernel then closes the parent's pipe."""
    hangup = select.poll()
    hangup.register(sys.stdin.fileno(), select.POLLHUP)
    hangup.poll()
    os._exit(1)


if __name__ == "__main__":
    main()

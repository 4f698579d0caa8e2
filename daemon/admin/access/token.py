"""The admin token: the configured one, or else one that is made once and kept in a private file."""

import os
import secrets
from contextlib import suppress
from pathlib import Path
from tempfile import NamedTemporaryFile

from bannerd.daemon.errors import UserError
from bannerd.daemon.settings import Settings

TOKEN_FILE = "admin-token"


def admin_token(settings: Settings) -> str:
    if settings.admin_token and (configured := settings.admin_token.get_secret_value().strip()):
        return configured
    file = settings.state_folder() / TOKEN_FILE
    try:
        if not file.exists():
            _create(file)
        token = file.read_text(encoding="utf-8-sig", errors="replace").strip()
    except OSError as error:
        raise UserError(
            f"Cannot keep the admin token in {file}: {error.strerror}. Set BANNERD_ADMIN_TOKEN or state_dir."
        ) from None
    if not token:
        raise UserError(f"The admin token in {file} is empty. Delete the file to have a new one made.")
    return token


def _create(file: Path) -> None:
    """Writes a new token to a private draft file, and links the draft to `file`.

    A hard link appears whole and never replaces a file, so workers that start together get the same token.
    """
    with NamedTemporaryFile("w", dir=file.parent) as draft, suppress(FileExistsError):
        print(secrets.token_urlsafe(32), file=draft, flush=True)
        os.fsync(draft.fileno())
        os.link(draft.name, file)

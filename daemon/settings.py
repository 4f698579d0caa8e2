"""Settings: flags first, then BANNERD_* variables, then a TOML file."""

import os
import re
import tomllib
from hashlib import sha256
from pathlib import Path
from typing import Annotated, Any, Literal
from urllib.parse import urlsplit

from pydantic import Field, SecretStr, StringConstraints, ValidationError, field_validator
from pydantic_settings import BaseSettings, EnvSettingsSource, SettingsConfigDict

from bannerd.daemon.errors import UserError, explain

Role = Literal["all", "planner", "server"]
LogFormat = Literal["text", "json"]
LogLevel = Literal["debug", "info", "warning", "error"]

DEFAULT_FILES = (Path("bannerd.toml"), Path("/etc/bannerd/bannerd.toml"))


class Settings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix="BANNERD_", env_ignore_empty=True, frozen=True, coerce_numbers_to_str=True
    )

    db: str = Field("sqlite:///bannerd.db", repr=False)
    host: str = "127.0.0.1"
    port: int = Field(8080, ge=0, le=65535)
    workers: int = Field(1, ge=1, le=256)
    solvers: int = Field(2, ge=1, le=256)
    public_url: str | None = None
    role: Role = "all"
    admin_token: SecretStr | None = None
    state_dir: Path | None = None
    retention_days: int = Field(90, ge=1, le=36_500)
    plan_detail_days: int | None = Field(None, ge=1, le=36_500)
    play_detail_days: int | None = Field(None, ge=1, le=36_500)
    log_format: LogFormat = "text"
    log_level: LogLevel = "info"
    currency: Annotated[str, StringConstraints(strip_whitespace=True, max_length=8)] = ""
    notify_url: SecretStr | None = None

    @field_validator("role", "log_format", "log_level", mode="before")
    @classmethod
    def _in_any_case(cls, word: object) -> object:
        return word.strip().lower() if isinstance(word, str) else word

    @field_validator("state_dir")
    @classmethod
    def _with_home_expanded(cls, folder: Path | None) -> Path | None:
        return folder and Path(os.path.expanduser(folder))  # noqa: PTH111 (Path's raises for an unknown user)

    @field_validator("public_url")
    @classmethod
    def _is_a_web_address(cls, url: str | None) -> str | None:
        if url is None:
            return None
        url = url.strip()
        parts = urlsplit(url)
        if parts.scheme not in ("http", "https") or not parts.hostname or re.search(r"[\s?#]", url):
            raise ValueError("but should be an address such as https://board.example.com.")
        return url.rstrip("/")

    def state_folder(self) -> Path:
        """Returns the folder of the admin token and the last snapshot: by default, one for each database."""
        from bannerd.db import address

        if self.state_dir:
            folder = self.state_dir
        else:
            home = Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local" / "state")
            folder = (
                home / "bannerd" / sha256(address.describe(address.parse(self.db)).encode()).hexdigest()[:12]
            )
        try:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        except OSError as error:
            raise UserError(
                f"Cannot make the state folder {folder}: {error.strerror}. Set state_dir to one that you own."
            ) from None
        return folder


def load_settings(config: Path | None = None, **flags: object) -> Settings:
    """Returns the settings from all three sources. A flag that is None was not given."""
    file = config or next((path for path in DEFAULT_FILES if os.access(path, os.F_OK)), None)
    from_file = _read_toml(file) if file else {}
    from_flags = {name: value for name, value in flags.items() if value is not None}
    from_variables = EnvSettingsSource(Settings)()
    values: dict[str, Any] = from_file | from_variables | from_flags
    try:
        return Settings(**values)
    except ValidationError as error:
        name = f"{error.errors()[0]['loc'][0]}"
        flag, variable = f"--{name.replace('_', '-')}", f"BANNERD_{name.upper()}"
        place = flag if name in from_flags else variable if name in from_variables else file
        if name in ("db", "admin_token", "notify_url"):  # Their values are secret.
            raise UserError(f"{place}: {name} should be text. Put it in quotes.") from None
        raise UserError(f"{place}: {explain(error)}") from None


def _read_toml(file: Path) -> dict[str, Any]:
    try:
        raw = file.read_bytes()
        values = tomllib.loads(raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"))
    except PermissionError:
        raise UserError(
            f"You may not read {file}. Run as a user who may, or give another --config."
        ) from None
    except OSError as error:
        raise UserError(f"Cannot read the settings file {file}: {error.strerror}. Check its path.") from None
    except UnicodeDecodeError:
        raise UserError(f"{file} is not UTF-8. Save it in that encoding.") from None
    except tomllib.TOMLDecodeError as error:
        raise UserError(f'{file} is not valid TOML: {error}. Write lines such as host = "0.0.0.0".') from None
    return {name.lower().replace("-", "_"): value for name, value in values.items()}

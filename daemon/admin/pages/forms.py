"""A form's values, the errors that stand beside them, and what was changed since it was opened."""

import json
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import Annotated, BinaryIO, TypeVar, cast

from fastapi import Depends, Request
from starlette.datastructures import UploadFile

from bannerd.daemon.admin.refusals import FORESEEN, as_refusal
from bannerd.daemon.errors import Refusal, bad_fields, quoted

Stored = TypeVar("Stored")

# An address as it stands on a business card: www.example.com, or example.com/offer.
_BARE_ADDRESS = re.compile(r"([\w-]+\.)+[^\W\d_]{2,}(/\S*)?")
_NOT_TYPED = re.compile(
    r"form_key|page_id|page_address|opened_with|agreed|.*_hash|(piece |design:|kept:|size:).*"
)


@dataclass
class ChosenFile:
    field: str
    filename: str
    file: BinaryIO
    is_stored: bool = False

    @cached_property
    def content(self) -> bytes:
        return self.file.read()


@dataclass
class Form:
    """A form's values, files and errors.

    `opened_with` holds the values that an editing form first showed. It travels in a hidden field.
    """

    values: dict[str, str] = field(default_factory=dict)
    files: list[ChosenFile] = field(default_factory=list)
    opened_with: dict[str, str] | None = None
    status: int = 200
    message: str = ""
    errors: dict[str, str] = field(default_factory=dict)

    @classmethod
    def showing(cls, row: Mapping[str, object]) -> "Form":
        return cls(as_typed(row))

    @classmethod
    def editing(cls, values: Mapping[str, str], message: str | None = None) -> "Form":
        return cls(dict(values), opened_with=dict(values), message=message or "")

    @property
    def upload(self) -> ChosenFile | None:
        """The file of a form that takes only one."""
        return self.files[0] if self.files else None

    def carried(self) -> dict[str, str]:
        """Returns the fields with which another page can send this form again."""
        opened = {} if self.opened_with is None else {"opened_with": json.dumps(self.opened_with)}
        return {name: text for name, text in self.values.items() if name != "form_key"} | opened

    def opened_fields(self, prefix: str) -> list[str]:
        return [name for name in self.opened_with or {} if name.startswith(prefix)]

    def typed(self) -> dict[str, str]:
        """Returns the fields that the seller has filled in or changed, without those that pages add."""
        changed = self.changed(*self.values).items()
        return {name: text for name, text in changed if text and not _NOT_TYPED.fullmatch(name)}

    def given(self, *names: str) -> dict[str, str | None]:
        """Returns those of the fields that were sent. A blank one is None."""
        return {name: self.values[name].strip() or None for name in names if name in self.values}

    def changed(self, *names: str) -> dict[str, str | None]:
        """Returns the fields that differ from what the form showed, so that saving undoes no other edit."""
        if (opened := self.opened_with) is None:
            return self.given(*names)
        return {name: text for name, text in self.given(*names).items() if _differ(text, opened.get(name))}

    def conflict_check(self, values_of: Callable[[Stored], dict[str, str]]) -> Callable[[Stored], None]:
        """Returns a check that refuses if this form and someone else gave a field different new values.

        The form is then shown again with the stored values and its own changes. Sending it again saves those
        changes.
        """

        def check(stored: Stored) -> None:
            if (opened := self.opened_with) is None:
                return
            current, mine = values_of(stored), self.changed(*self.values)
            conflicts = {
                name: _conflict(name, current[name])
                for name, text in mine.items()
                if name in current
                and _differ(current[name], opened.get(name))
                and _differ(current[name], text)
            }
            if conflicts:
                self.values = self.values | current | {name: self.values[name] for name in mine}
                self.opened_with = current
                raise bad_fields(conflicts, 409)

        return check

    @contextmanager
    def keeping_refusals(self) -> Iterator[None]:
        """Catches a refusal or an outage in the block and records it, so the form can be shown again."""
        try:
            yield
        except FORESEEN as error:
            refusal = as_refusal(error)
            self.status, self.message, self.errors = refusal.status, f"{refusal}", refusal.fields


def as_typed(row: Mapping[str, object]) -> dict[str, str]:
    """Returns a row's values as the text that a form shows and sends back."""
    return {name: _text_of(value) for name, value in row.items()}


async def submitted(request: Request) -> Form:
    """Returns the form that the request sent.

    It is parsed once for each request, so every caller sees the hashes that uploads have added to it.
    """
    if known := getattr(request.state, "form", None):
        return cast(Form, known)
    form = Form()
    for name, value in (await request.form()).multi_items():
        if isinstance(value, UploadFile):
            form.files += [ChosenFile(name, value.filename, value.file)] if value.filename else []
        elif name == "opened_with":
            form.opened_with = _read_opened_with(value)
        elif name == "click_url" and _BARE_ADDRESS.fullmatch(value.strip()):
            form.values[name] = f"https://{value.strip()}"
        else:
            form.values[name] = _with_plain_line_breaks(value)
    request.state.form = form
    return form


Submitted = Annotated[Form, Depends(submitted)]


def _read_opened_with(text: str) -> dict[str, str]:
    try:
        return as_typed(json.loads(text))
    except (ValueError, AttributeError, RecursionError):
        raise Refusal(400, "The form arrived damaged. Reload it and try again.") from None


def _conflict(name: str, stored: str) -> str:
    change = f"changed to {quoted(stored)}" if stored and not name.endswith("_hash") else "changed"
    return f"{name} was {change} by someone else while this form was open. Save again to replace that."


def _differ(one: str | None, other: str | None) -> bool:
    return (one or "").strip() != (other or "").strip()


def _text_of(value: object) -> str:
    if value is None or value is False:
        return ""
    return f"{value}".removesuffix(".0") if isinstance(value, float) else _with_plain_line_breaks(f"{value}")


def _with_plain_line_breaks(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")

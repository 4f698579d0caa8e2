"""A form's values, with the errors that stand beside them."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Annotated

from fastapi import Depends, Request
from starlette.datastructures import UploadFile

from bannerd.daemon.admin.refusals import FORESEEN, as_refusal


@dataclass(frozen=True)
class Upload:
    filename: str
    content: bytes


@dataclass
class Form:
    values: dict[str, str] = field(default_factory=dict)
    upload: Upload | None = None
    status: int = 200
    message: str = ""
    errors: dict[str, str] = field(default_factory=dict)

    @classmethod
    def showing(cls, row: Mapping[str, object]) -> "Form":
        return cls({name: _as_typed(value) for name, value in row.items()})

    def given(self, *names: str) -> dict[str, str | None]:
        """Those of the fields that were sent. A blank one is None."""
        return {name: self.values[name].strip() or None for name in names if name in self.values}

    @contextmanager
    def keeping_refusals(self) -> Iterator[None]:
        """Whatever stops the block, even an outage, the form can be shown again with what was typed."""
        try:
            yield
        except FORESEEN as error:
            refusal = as_refusal(error)
            self.status, self.message, self.errors = refusal.status, f"{refusal}", refusal.fields


async def _submitted(request: Request) -> Form:
    form = Form()
    for name, value in (await request.form()).items():
        if not isinstance(value, UploadFile):
            form.values[name] = value.replace("\r\n", "\n")
        elif value.filename:
            form.upload = Upload(value.filename, await value.read())
    return form


Submitted = Annotated[Form, Depends(_submitted)]


def _as_typed(value: object) -> str:
    if value is None or value is False:
        return ""
    return f"{value}".removesuffix(".0") if isinstance(value, float) else f"{value}"

"""What is wrong with a file, gathered so that the user can mend it all at once."""

from collections import defaultdict

from bannerd.daemon.errors import UserError, quoted

_WARNINGS_OF_A_KIND = 10


class Findings:
    def __init__(self, filename: str) -> None:
        self.filename = filename
        self.unit = "line"
        self.names: dict[int, str] = {}
        self.faults: defaultdict[int, list[str]] = defaultdict(list)
        """By line. A line with no sentence of its own fails for a cause that another line has given."""
        self._warnings: defaultdict[str, list[str]] = defaultdict(list)

    def fault(self, line: int, sentence: str) -> None:
        self.faults[line].append(sentence)

    def warn(self, sentence: str, line: int | None = None, kind: str | None = None) -> None:
        self._warnings[kind or sentence].append(f"{self.place(line)}: {sentence}")

    def place(self, line: int | None) -> str:
        if line is None:
            return self.filename
        name = f" ({quoted(self.names[line])[1:-1]})" if self.names.get(line) else ""
        return f"{self.filename}, {self.unit} {line}{name}"

    @property
    def warnings(self) -> list[str]:
        """The first few of each kind."""
        listed = []
        for kind, sentences in self._warnings.items():
            listed += sentences[:_WARNINGS_OF_A_KIND]
            if more := sentences[_WARNINGS_OF_A_KIND:]:
                listed.append(f"{self.filename}: and {len(more):,} more {kind}.")
        return listed

    def raise_faults(self) -> None:
        if self.faults:
            faults = sorted(self.faults.items())
            raise UserError(
                "\n".join(f"{self.place(line)}: {' '.join(said)}" for line, said in faults if said)
            )

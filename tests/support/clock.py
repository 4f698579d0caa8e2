from datetime import UTC, datetime, timedelta


def utc(text):
    return datetime.fromisoformat(text).replace(tzinfo=UTC)


class ManualClock:
    """A clock that moves only when it is told to."""

    def __init__(self, start="2027-03-01 12:00:00"):
        self.set(start)

    def __call__(self):
        return self.now

    def set(self, text):
        self.now = utc(text)

    def advance(self, seconds):
        self.now += timedelta(seconds=seconds)

"""Slows down the guessing of tokens. Only wrong guesses lengthen the wait."""

FREE_GUESSES = 10
SECONDS_PER_GUESS = 0.25
LONGEST_WAIT_SECONDS = 20.0

_MOST_ADDRESSES = 10_000


class Brake:
    """A leaky bucket for each address. Times are seconds on a monotonic clock."""

    def __init__(self) -> None:
        self._empty_at: dict[str, float] = {}

    def wait(self, address: str, now: float) -> float:
        """Returns the seconds for which the answer to this address's next guess must be held back."""
        return max(0.0, self._empty_at.get(address, now) - now - FREE_GUESSES * SECONDS_PER_GUESS)

    def count_wrong_guess(self, address: str, now: float) -> None:
        self._empty_at[address] = max(now, self._empty_at.pop(address, now)) + SECONDS_PER_GUESS
        if len(self._empty_at) > _MOST_ADDRESSES:
            del self._empty_at[next(iter(self._empty_at))]

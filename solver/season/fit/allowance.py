"""How much work some questions about fit may take together."""

from dataclasses import dataclass


@dataclass
class Allowance:
    """Work is counted in steps of about a microsecond, so that a question always gets the same answer."""

    steps: int = 1_500_000

    def spend(self, steps: int) -> bool:
        """Takes some steps, and tells whether there were that many left."""
        self.steps -= steps
        return self.steps >= 0

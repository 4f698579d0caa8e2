"""What the solver refuses."""


class InvalidSchedule(ValueError):
    """A schedule breaks a rule of its instance."""


class TooLarge(ValueError):
    """An instance is too large for the chosen algorithm."""

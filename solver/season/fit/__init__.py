"""Whether some ads can all be placed. Forms and HTTP workers ask, so this is quick and loads no Numba."""

from bannerd.solver.season.fit.pages import time_for_rivals
from bannerd.solver.season.fit.space import Space

__all__ = ["Space", "time_for_rivals"]

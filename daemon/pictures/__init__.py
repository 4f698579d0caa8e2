"""A schedule as a picture, for the terminal or for a file."""

from bannerd.daemon.pictures.plot import check_plot, save_plot
from bannerd.daemon.pictures.terminal import draw_slots

__all__ = ["check_plot", "draw_slots", "save_plot"]

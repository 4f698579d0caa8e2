"""Whether some ads can all be placed. Forms and HTTP workers ask, so this is quick and loads no Numba."""

"""What goes into the solver and what comes out, and the check of a schedule."""

"""What every algorithm builds on: the problem as arrays, the decoder, budgets and compiling."""

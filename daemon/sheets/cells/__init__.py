"""What the text of a cell means: a number, a share, a date or a word."""

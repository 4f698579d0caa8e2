"""What the text of a cell means: a number, a share or a date."""

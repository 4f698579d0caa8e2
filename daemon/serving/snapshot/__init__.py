"""What a worker knows of each zone, how it stays current, and what is on air at a moment."""

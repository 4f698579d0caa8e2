"""When a bid runs: its flight, its hours, and the periods into which they cut a horizon."""

"""After the sale: delivery, statements, history, and what sponsors are shown."""

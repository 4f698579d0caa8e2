"""Who may come in: the token, the sessions that it signs, and the brake on guessing."""

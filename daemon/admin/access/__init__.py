"""Who may come in, and do what: tokens, logins, roles, and the brake on guessing."""

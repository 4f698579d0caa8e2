"""The links that show a sponsor their delivery."""

"""The JSON API under /v1/admin. Each endpoint's name and docstring appear in /openapi.json."""

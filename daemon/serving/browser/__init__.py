"""The code that runs in browsers, and the routes that deliver it."""

"""An ad server that sells exact shares of time and packs them for the most revenue."""

"""The geometry of the pictures, in percent of their frames. Templates turn it into SVG."""

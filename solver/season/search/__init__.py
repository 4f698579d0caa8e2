"""The compiled search for the best choice of offers, and the proof of its bound. Start at `choosing.py`."""

"""The parts of soak.py. They know bannerd by SQL, HTTP and its commands, and the model shares no code."""

"""The parts of soak.py. They import nothing from bannerd, and know it by SQL, HTTP and its commands alone."""

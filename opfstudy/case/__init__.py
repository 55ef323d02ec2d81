"""The keys that describe a network, and what each does to it."""

"""Wind and solar units whose output is scheduled before it is known (Hetzer, Yu and Bhattarai 2008)."""

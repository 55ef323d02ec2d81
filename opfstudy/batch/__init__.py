"""Running studies, and holding their results against what was expected."""

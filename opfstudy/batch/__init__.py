"""Running studies, and comparing their results with what was expected."""

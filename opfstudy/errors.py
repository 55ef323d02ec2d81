"""The one error that a user can mend."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches


class InputError(Exception):
    """Bad input. The text names the file, the place in it and the cause."""


def suggest(word: object, known: Iterable[object]) -> str:
    """End a message with the nearest known word, or with the first few when none is near."""
    words = {str(each).lower(): str(each) for each in known}
    if nearest := get_close_matches(str(word).lower(), words, n=1):
        return f"; did you mean '{words[nearest[0]]}'?"
    return f"; known: {enumerated(words.values(), most=12)}" if words else ""


def counted(number: int, one: str, several: str = "") -> str:
    """`1 unit`, or `2 units`."""
    return f"{number} {one}" if number == 1 else f"{number} {several or one + 's'}"


def enumerated(items: Iterable[object], most: int = 8) -> str:
    """List items in a message, cutting a long list short."""
    words = [str(item) for item in items]
    rest = f" and {len(words) - most} more" if len(words) > most else ""
    return ", ".join(words[:most]) + rest


def quoted(words: Sequence[str]) -> str:
    """As in 'a', 'b' and 'c'."""
    *first, last = map(repr, words)
    return f"{', '.join(first)} and {last}" if first else last

"""A study's true and false, in the spelling that each solver takes."""

from opfstudy.solvers.base import Options, Setting

BONMIN_PREFIX = "bonmin."
"""Marks an option as Bonmin's own. The others are for the Ipopt inside it."""

_TRUTHS = {"yes": True, "true": True, "on": True, "no": False, "false": False, "off": False}


def truth(setting: Setting) -> bool | None:
    """What a setting says, if it is a truth value or a word for one."""
    if isinstance(setting, bool):
        return setting
    return _TRUTHS.get(setting.lower()) if isinstance(setting, str) else None


def in_words(options: Options, true: str = "yes", false: str = "no") -> dict[str, Setting]:
    """The options with words in place of truth values. Ipopt and Bonmin take yes and no."""
    words = {True: true, False: false}
    return {name: words[setting] if isinstance(setting, bool) else setting for name, setting in options.items()}


def shown(name: str, setting: Setting) -> str:
    """An option as a study writes it."""
    return f"'{name}: {str(setting).lower() if isinstance(setting, bool) else setting}'"


def shorter(seconds: float, own_limit: Setting | None) -> float:
    """The time that is left, or a limit among the solver's own options if that comes sooner."""
    return seconds if own_limit is None else min(seconds, float(own_limit))


def for_ipopt(options: Options) -> Options:
    return {key: setting for key, setting in options.items() if not key.startswith(BONMIN_PREFIX)}

"""The options of HiGHS."""

from typing import Any

import highspy

from opfstudy.solvers.base import OptionRefused, Options, Setting, verbose
from opfstudy.solvers.options import shown, truth

DEFAULTS: Options = {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9}


def probe(options: Options) -> None:
    for name, setting in in_highs_spelling(options).items():
        if _silent_highs().setOptionValue(name, setting) == highspy.HighsStatus.kError:
            raise OptionRefused(f"HiGHS refuses {shown(name, options[name])}: no such option, or no such value")


def allow_thread_count(options: Options) -> None:
    """HiGHS keeps one pool of threads for the process, and refuses a solve that asks for another size."""
    if "threads" in options:
        highspy.Highs.resetGlobalScheduler(True)


def in_highs_spelling(options: Options) -> dict[str, Setting]:
    """Some of HiGHS's switches take true and false, and others, such as `presolve`, the words on and off."""
    spelled = dict(options)
    for name, setting in options.items():
        is_on = truth(setting)
        if is_on is None:
            continue
        _, option_type = _silent_highs().getOptionType(name)
        if option_type == highspy.HighsOptionType.kBool:
            spelled[name] = is_on
        else:
            spelled[name] = "on" if is_on else "off"
    return spelled


def _silent_highs() -> Any:
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    return solver


def new_highs(options: Options) -> highspy.Highs:
    """HiGHS itself, with these options in its own spelling."""
    allow_thread_count(options)
    highs = highspy.Highs()
    for name, setting in {"output_flag": verbose(), **options}.items():
        highs.setOptionValue(name, setting)
    return highs

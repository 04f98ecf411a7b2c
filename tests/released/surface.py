"""What programs and links can rely on, listed as one flat set of facts for each kind."""

import argparse
import dataclasses
import inspect
import io
import json
from contextlib import redirect_stderr, redirect_stdout

import stochdom_core
from pages import learn, planning, simulation
from pages.parts.analysis_fields import CALCULATOR
from pages.parts.router import TITLES
from stochdom_core import Group, analyze, cli, simulate

EXAM = "analyze --treatment 72 8 120 --control 70 13 120 --cutoff 60 --highest 95"
DESIGN = {"n_treatment": 20, "n_control": 30, "sd_ratio": 0.5, "mean_difference": 1}


def printed(*arguments):
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()):
        assert cli.main(arguments) == 0
    return out.getvalue()


def python_arguments():
    for name in stochdom_core.__all__:
        yield name
        if callable(public := getattr(stochdom_core, name)):
            for place, each in enumerate(inspect.signature(public).parameters.values()):
                position = f" at {place}" if each.kind == each.POSITIONAL_OR_KEYWORD else ""
                default = "" if each.default is each.empty else f"={each.default!r}"
                yield f"{name}({each.name}{default}){position}"


def _paths(value, path):
    yield path
    if dataclasses.is_dataclass(value):
        names = [field.name for field in dataclasses.fields(value)]
        names += [name for name, each in vars(type(value)).items() if isinstance(each, property)]
        value = {name: getattr(value, name) for name in names}
    if isinstance(value, dict):
        for name, part in value.items():
            yield from _paths(part, f"{path}.{name}")
    elif isinstance(value, list | tuple) and value:
        yield from _paths(value[0], f"{path}[]")


def result_fields():
    yield from _paths(
        analyze(Group(72, 8, 120), Group(70, 13, 120), cutoff=60, highest=95), "result"
    )
    yield from _paths(simulate(**DESIGN, repetitions=2), "cell")


def flags(parser=None):
    parser = parser or cli._parser()
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for command in action.choices.values():
                yield from flags(command)
        for flag in action.option_strings:
            yield f"{parser.prog} {flag} takes {1 if action.nargs is None else action.nargs}"
            yield from (f"{parser.prog} {flag} {choice}" for choice in action.choices or ())


def json_keys():
    return _paths(json.loads(printed(*EXAM.split(), "--json")), "json")


def link_entries():
    yield from TITLES
    for form in (CALCULATOR, learn.FORM, planning.FORM, simulation.FORM):
        for entry, blank in form.link.blank.items():
            yield f"{form.name}: {entry}, left out, is “{blank}”"
            yield from (f"{form.name}: {entry}={each}" for each in form.link.choices.get(entry, ()))


KINDS = (python_arguments, result_fields, flags, json_keys, link_entries)

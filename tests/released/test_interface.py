"""A program written against the release keeps working.

`interface.txt` lists the names, signatures, settings and flags of commit bed68ac. Today's code may
add to them, but not take away. Run as a script, this file lists whichever `planner` is on the path:

    PYTHONPATH=CHECKOUT_OF_A_RELEASE python tests/released/test_interface.py

Each line is `name: value`, and the value's form says what may change:

    (a, b=1)   a signature, which may gain optional parameters; `...` is a default with no literal
    {a, b}     a set, which may grow
    other      must stay as it is
"""

import ast
import dataclasses
import inspect
from contextlib import suppress
from enum import Enum
from inspect import Parameter, Signature
from pathlib import Path
from typing import Literal, get_args, get_origin, get_type_hints
from unittest import mock

import pytest
import typer
from pydantic import BaseModel

import planner
from planner.cli.app import run_commands

RECORD = Path(__file__).with_name("interface.txt")
POSITIONAL = (Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD)
VARIADIC = (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD)
# Which of these a setting or a flag accepts stands in for its type and its range.
TRIAL_SETTINGS = (None, 0, 0.01, 1, 256)
TRIAL_WORDS = ("1", "0.5", "text")


def set_text(items):
    return "{" + ", ".join(sorted(map(str, items))) + "}"


def signature_text(parameters):
    return str(Signature(list(parameters))).replace("=Ellipsis", "=...")


def parameter(name, kind, default):
    """A parameter without its annotation, and with `...` for a default that is no literal."""
    if default is not Parameter.empty:
        try:
            default = ast.literal_eval(repr(default))
        except (ValueError, SyntaxError):
            default = ...
    return Parameter(name, kind, default=default)


def parameters_of(function):
    if inspect.isclass(function) and issubclass(function, BaseModel):
        for name, field in function.model_fields.items():
            default = field.get_default(call_default_factory=True)
            default = Parameter.empty if field.is_required() else default
            yield parameter(name, Parameter.KEYWORD_ONLY, default)
        return
    fields = dataclasses.fields(function) if dataclasses.is_dataclass(function) else ()
    made = {f.name: f.default_factory() for f in fields if callable(f.default_factory)}
    for name, each in inspect.signature(function).parameters.items():
        if name != "self":
            kind = Parameter.POSITIONAL_ONLY if name == "_" else each.kind
            yield parameter(name, kind, made.get(name, each.default))


def describe_members(name, cls, instance=None):
    """The public methods and attributes that this project, not pydantic, gives a class."""
    ours = [base for base in cls.__mro__ if base.__module__.partition(".")[0] == "planner"]
    hints = {key for base in ours for key in inspect.get_annotations(base)}
    names = hints.union(*map(vars, ours), vars(instance) if instance else ())
    attributes = []
    for member in sorted(each for each in names if not each.startswith(("_", "model_"))):
        value = getattr(cls, member, None)
        if inspect.isroutine(value) and callable(value) and member not in hints:
            yield f"{name}.{member}", signature_text(parameters_of(value))
        else:
            attributes.append(member)
    if attributes:
        yield f"{name} attributes", set_text(attributes)


def describe_class(name, cls, instance=None):
    if issubclass(cls, Exception):
        yield f"{name} is caught as", set_text(base.__name__ for base in cls.__mro__[1:-2])
    if not issubclass(cls, Exception) or inspect.isfunction(cls.__init__):
        yield name, signature_text(parameters_of(cls))
    if issubclass(cls, tuple):  # a further field would break unpacking
        yield f"{name} unpacks to", ", ".join(cls._fields)
    yield from describe_members(name, cls, instance)
    for field, hint in get_type_hints(cls).items():
        if get_origin(hint) is Literal:
            yield f"{name}.{field} choices", set_text(get_args(hint))


def exports(module):
    if hasattr(module, "__all__"):
        return module.__all__
    own = [k for k, v in vars(module).items() if getattr(v, "__module__", "") == module.__name__]
    return [name for name in own if not name.startswith("_")]


def describe_module(name, module):
    # Attributes that `__init__` sets show only on an instance.
    instances = {"Unsettled": planner.importing.Unsettled("Which?", Path("a.csv"), "id")}
    yield f"{name} exports", set_text(exports(module))
    for key in exports(module):
        path, value = f"{name}.{key}", getattr(module, key)
        if inspect.ismodule(value):
            yield from describe_module(path, value)
        elif inspect.isclass(value):
            yield from describe_class(path, value, instances.get(key))
        elif callable(value):
            yield path, signature_text(parameters_of(value))
        else:
            yield path, repr(value) if isinstance(value, str | float | int) else set_text(value)


def describe_returned_classes():
    """Classes that are not exported, but whose instances a program is handed."""
    motion = planner.Target(id="buoy", path=[(0, 1, 1)]).motion
    yield from describe_class("Motion", type(motion), motion)
    contacts = get_type_hints(planner.analysis.Shortcut)["contacts"]
    yield from describe_class("Contact", get_args(contacts)[0])
    areas = get_type_hints(planner.importing.Source)["areas"]
    yield from describe_class("Area", get_args(areas)[0])
    yield from describe_members("Solver", type(planner.SOLVERS["continuous"]))
    yield from describe_members("ExportFormat", type(planner.EXPORT_FORMATS[".csv"]))


def accepted(values, check, refusal):
    for value in values:
        with suppress(refusal):
            check(value)
            yield value


def describe_solver(name, solver):
    yield f"{name}.name", repr(solver.name)
    if solver.plans_fleets:
        yield f"{name}.plans_fleets", "True"
    yield from describe_class(f"{name}.settings", solver.settings)
    for field in solver.settings.model_fields:
        trials = [{field: value} for value in TRIAL_SETTINGS]
        if taken := list(accepted(trials, solver.settings.model_validate, ValueError)):
            yield f"{name}.settings.{field} accepts", set_text(each[field] for each in taken)


def describe_export_format(name, kind):
    yield f"{name}.needs_geo", repr(kind.needs_geo)
    if kind.options:
        yield f"{name}.options", set_text(kind.options)
    if kind.encode:
        yield f"{name}.encode", signature_text(parameters_of(kind.encode))


def traits(command, option):
    """A flag's or an argument's spellings, and what may follow it."""
    if option.param_type_name == "option":
        yield from option.opts + option.secondary_opts
    if repeatable := option.multiple or option.nargs == -1:
        yield "repeatable"
    if getattr(option, "is_flag", False):
        yield "switch"
        return

    def parse(word):
        option.process_value(typer.Context(command), (word,) if repeatable else word)

    is_choice = isinstance(option.default, Enum)
    words = [each.value for each in type(option.default)] if is_choice else TRIAL_WORDS
    yield from map(repr, accepted(words, parse, typer.BadParameter))


def describe_command(name, command):
    """A command as a signature, with arguments by position and flags by name; then its parts."""
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    parts = {f"argument_{n}": each for n, each in enumerate(arguments, start=1)}
    for each in command.params:
        if each not in arguments:
            parts[max(each.opts, key=len).lstrip("-").replace("-", "_")] = each
    parameters = []
    for key, each in parts.items():
        kind = Parameter.POSITIONAL_ONLY if each in arguments else Parameter.KEYWORD_ONLY
        default = each.default.value if isinstance(each.default, Enum) else each.default
        parameters.append(parameter(key, kind, Parameter.empty if each.required else default))
    yield name, signature_text(parameters)
    for key, each in parts.items():
        yield f"{name} {key}", set_text(traits(command, each))
    for key, each in getattr(command, "commands", {}).items():
        yield from describe_command(f"{name} {key}", each)


def describe_interface():
    yield from describe_module("planner", planner)
    yield from describe_returned_classes()
    for name, solver in planner.SOLVERS.items():
        yield from describe_solver(f"SOLVERS[{name!r}]", solver)
    for name, kind in planner.EXPORT_FORMATS.items():
        yield from describe_export_format(f"EXPORT_FORMATS[{name!r}]", kind)
    with mock.patch.object(typer.Typer, "__call__", autospec=True) as call:
        run_commands(None, ["--help"])
    yield from describe_command("chronotour", typer.main.get_command(call.call_args.args[0]))


def parse_signature(text):
    return list(inspect.signature(eval(f"lambda {text[1:-1]}: None", {})).parameters.values())


def takes_every_call(old, new):
    """Whether each call that the parameters `old` allow means the same with `new`."""
    unmatched = {each.name: each for each in new}
    for place, was in enumerate(old):
        if was.kind in POSITIONAL:
            now = new[place] if place < len(new) and new[place].kind in POSITIONAL else None
        else:
            now = unmatched.get(was.name)
        if now is None or was.default not in (Parameter.empty, now.default):
            return False
        if was.kind != Parameter.POSITIONAL_ONLY and (
            now.name != was.name or now.kind not in (was.kind, Parameter.POSITIONAL_OR_KEYWORD)
        ):
            return False
        del unmatched[now.name]
    return all(p.default is not Parameter.empty or p.kind in VARIADIC for p in unmatched.values())


def compatible(old, new):
    if new is None or old[0] != new[0]:
        return False
    if old[0] == "(":
        return takes_every_call(parse_signature(old), parse_signature(new))
    if old[0] == "{":
        return set(old[1:-1].split(", ")) <= set(new[1:-1].split(", "))
    return old == new


def test_all_that_was_released_is_still_there():
    lines = RECORD.read_text("utf-8").splitlines()
    released = dict(line.split(": ", 1) for line in lines if not line.startswith("#"))
    today = dict(describe_interface())
    broken = [
        f"{name}\n  was {old}\n  is  {today.get(name, 'gone')}"
        for name, old in released.items()
        if not compatible(old, today.get(name))
    ]
    assert released
    assert not broken, "\n".join(broken)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("(a, b=1)", "(a, b=1, c=2, *, d=3, **more)"),
        ("(a)", "(a=1)"),
        ("(a, /)", "(b)"),
        ("(*, a, b=1)", "(a, b=1)"),
        ("{a}", "{a, b}"),
    ],
)
def test_an_interface_may_grow_but_not_shrink(old, new):
    assert compatible(old, new)
    assert not compatible(new, old)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("(a, b)", "(b, a)"),
        ("(a)", "(b)"),
        ("(a)", "(a, b)"),
        ("(a)", "(a, *, b)"),
        ("(a)", "(a, /)"),
        ("(a, b=1)", "(a, c=0, b=1)"),
        ("(a=1)", "(a=2)"),
        ("(a=1)", "(*, a=1)"),
        ("a, b", "a, b, c"),
        ("(a)", None),
    ],
)
def test_a_change_that_would_break_a_caller_is_noticed(old, new):
    assert not compatible(old, new)


if __name__ == "__main__":
    for entry in describe_interface():
        print(*entry, sep=": ")

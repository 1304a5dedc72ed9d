"""Write docs/api.md from the docstrings. Run it as `make docs`."""

import re
import textwrap
from itertools import groupby
from typing import Any

import griffe

from tools import public_api
from tools.public_api import PublicName, Subject

PAGE = public_api.ROOT / "docs" / "api.md"

_INTRODUCTION = """\
# API reference

This page lists every public function and class. [Python](python.md) is the tutorial, and the
[glossary](glossary.md) explains the words. `make docs` writes the page from the docstrings, so
edit those and not the page."""

_LINE_LENGTH = 88
_UNDERLINED_HEADING = re.compile(r"^(\w[\w ]*)\n-{3,}$", re.MULTILINE)
_DOCTEST = re.compile(r"^>>> .*(?:\n.+)*", re.MULTILINE)
_CODE_SPAN = re.compile(r"(`+[^`]*`+)")
_RESULT_SECTIONS = ("Returns", "Yields", "Raises", "Warns")


def render() -> str:
    """Return the whole page."""
    subjects = public_api.subjects()
    contents = [f"- [{subject.title}](#{_anchor(subject.title)})" for subject in subjects]
    blocks = [_INTRODUCTION, "\n".join(contents)]
    for subject in subjects:
        blocks += [f"## {subject.title}", _overview(subject)]
        for name in subject.names:
            blocks += [f"### {_heading(name)}", *_description(name)]
            for member in public_api.members(name):
                if not public_api.is_property(member.definition):
                    blocks += [f"#### `{_short_path(member)}()`", *_description(member)]
    return "\n\n".join(block for block in blocks if block) + "\n"


def _overview(subject: Subject) -> str:
    """Return a table of a subject's names, each with the first paragraph of its docstring."""
    lines = ["| name | summary |", "|---|---|"]
    for name in subject.names:
        link = f"[`{name.definition.name}`](#{_anchor(_heading(name))})"
        summary = public_api.docstring_text(name.definition).partition("\n\n")[0]
        cell = _escaped(_one_line(summary)).replace("|", "\\|")
        lines.append(f"| {link} | {cell} |")
    return "\n".join(lines)


def _heading(name: PublicName) -> str:
    # Anchors ignore case, so the word "class" is what tells `Series` from `series`.
    if name.definition.is_class:
        return f"class `{name.path}`"
    if name.definition.is_function:
        return f"`{name.path}()`"
    return f"`{name.path}`"


def _short_path(member: PublicName) -> str:
    return ".".join(member.path.split(".")[-2:])


def _anchor(heading: str) -> str:
    """Return the anchor that GitHub gives to a heading."""
    return re.sub(r"[^\w-]", "", heading.lower().replace(" ", "-"))


def _description(name: PublicName) -> list[str]:
    """Return the blocks of Markdown for one name: its signature, docstring and properties."""
    definition = name.definition
    blocks = [_signature(definition), _bases(definition)]
    summary, *pieces = _UNDERLINED_HEADING.split(public_api.docstring_text(definition))
    blocks.append(_prose(summary))
    examples = []
    for title, text in zip(pieces[::2], pieces[1::2], strict=True):
        if title == "Examples":
            examples = ["**Examples**", _prose(text)]
        else:
            blocks += [f"**{title}**", _section(definition, title, text)]
    return [*blocks, *_properties(name), *examples]


def _section(definition: griffe.Object, title: str, text: str) -> str:
    """Return a list for a section of named items, such as Parameters, and prose for any other."""
    for section in public_api.sections(definition):
        if section.kind.value == title.lower():
            return "\n".join(_item(item, title) for item in section.value)
    return _prose(text)


def _item(item: Any, title: str) -> str:
    """Return the bullet for one parameter, attribute, result or error."""
    name = getattr(item, "name", "")
    if title in _RESULT_SECTIONS:
        # griffe takes a type that is a single word for the name of the result.
        label = ": ".join(f"`{part}`" for part in (name, item.annotation) if part)
    elif item.annotation:
        label = f"`{name}` ({_escaped(str(item.annotation))})"
    else:
        label = f"`{name}`"
    return _bullet(label, item.description)


def _bullet(label: str, description: str) -> str:
    if not description.strip():
        return f"- {label}"
    return f"- {label}: " + textwrap.indent(_prose(description), "  ").lstrip()


def _properties(owner: PublicName) -> list[str]:
    """Return a list of the properties that the Attributes section has not already described."""
    described = public_api.documented(owner.definition, "attributes")
    bullets = []
    for member in public_api.members(owner):
        found = member.definition
        if public_api.is_property(found) and found.name not in described:
            description = _UNDERLINED_HEADING.sub(r"\1:\n", public_api.docstring_text(found))
            bullets.append(_bullet(f"`{found.name}`", description))
    if not bullets:
        return []
    return ["**Properties**", "\n".join(bullets)]


def _bases(definition: griffe.Object) -> str:
    """Return the classes by which an error can be caught, and nothing for any other name."""
    if not isinstance(definition, griffe.Class) or definition.module.path != "termdb.errors":
        return ""
    return "Derives from " + " and ".join(f"`{base}`" for base in definition.bases) + "."


def _signature(definition: griffe.Object) -> str:
    """Return how to call a function or a class. A class that users do not build has no call."""
    if not isinstance(definition, griffe.Function | griffe.Class):
        return ""
    parameters = public_api.parameters(definition)
    if definition.is_class:
        described = public_api.documented(definition, "parameters")
        described += public_api.documented(definition, "attributes")
        if not parameters or any(parameter.name not in described for parameter in parameters):
            return ""

    words = []
    for kind, group in groupby(parameters, key=lambda parameter: parameter.kind):
        if kind is griffe.ParameterKind.keyword_only:
            words.append("*")
        words += [_parameter(parameter) for parameter in group]
    call = f"{definition.name}({', '.join(words)})"
    lines = textwrap.wrap(call, _LINE_LENGTH, subsequent_indent=" " * (len(definition.name) + 1))
    return "\n".join(["```py", *lines, "```"])


def _parameter(parameter: griffe.Parameter) -> str:
    if parameter.kind is griffe.ParameterKind.var_positional:
        return f"*{parameter.name}"
    if parameter.kind is griffe.ParameterKind.var_keyword:
        return f"**{parameter.name}"
    default = parameter.default
    if default is None:
        return parameter.name
    if isinstance(default, griffe.ExprName) and default.canonical_path.startswith("termdb."):
        constant = public_api.definition_of(default.canonical_path)
        if isinstance(constant, griffe.Attribute):
            default = constant.value  # A reader wants to see 8, and not DEFAULT_ORDER.
    return f"{parameter.name}={default}".replace("'", '"')


def _prose(text: str) -> str:
    """Turn paragraphs of a docstring into Markdown, with a fence round each example."""
    paragraphs = []
    for paragraph in text.strip("\n").split("\n\n"):
        if _DOCTEST.search(paragraph):
            paragraphs.append(_DOCTEST.sub("```pycon\n\\g<0>\n```", paragraph))
        elif paragraph.startswith("    "):
            paragraphs.append(paragraph)  # An indented block is code in Markdown too.
        else:
            paragraphs.append(_escaped(re.sub("::$", ":", paragraph)))
    return "\n\n".join(paragraphs)


def _escaped(text: str) -> str:
    """Keep text such as 3P* or <2> from being read as emphasis or HTML, outside code spans."""
    pieces = _CODE_SPAN.split(text)
    for position in range(0, len(pieces), 2):
        pieces[position] = re.sub(r"([*<])", r"\\\1", pieces[position])
    return "".join(pieces)


def _one_line(text: str) -> str:
    return " ".join(text.split())


if __name__ == "__main__":
    PAGE.write_text(render(), encoding="utf-8")

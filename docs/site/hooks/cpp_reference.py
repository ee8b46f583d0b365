"""Writes the C++ reference from the public headers, in place of a page's `<!-- headers -->`."""

import re
from collections.abc import Iterator
from pathlib import Path

from cxxheaderparser.simple import ClassScope, NamespaceScope, parse_file
from cxxheaderparser.types import EnumDecl, Function, Method

HEADERS = Path(__file__).resolve().parents[3] / "include/aqwake"


def prose(comment: str | None) -> str:
    return " ".join(re.sub(r"^\s*///<?", "", comment or "", flags=re.M).split())


def signature(function: Function) -> str:
    returned = f"{function.return_type.format()} " if function.return_type else ""
    parameters = ", ".join(parameter.format() for parameter in function.parameters)
    text = f"{returned}{function.name.format()}({parameters})"
    if isinstance(function, Method):
        text = "static " * function.static + text + " const" * function.const
    return text


def enum_row(enum: EnumDecl) -> tuple[str, str]:
    values = ", ".join(value.name for value in enum.values)
    return f"{enum.typename.format()} {{{values}}}", prose(enum.doxygen)


def is_special(method: Method) -> bool:
    """Destructors, copies and moves, which need no explaining."""
    name = method.name.format()
    copies = method.constructor and any(name in p.type.format() for p in method.parameters)
    return method.destructor or method.operator == "=" or copies


def table(rows: list[tuple[str, str]]) -> Iterator[str]:
    if rows:
        yield "| declaration | meaning |\n|---|---|"
        yield from (f"| `{declaration}` | {meaning} |" for declaration, meaning in rows)
        yield ""


def describe_class(scope: ClassScope) -> Iterator[str]:
    yield f"### {scope.class_decl.typename.format()}\n\n{prose(scope.class_decl.doxygen)}\n"
    rows = [enum_row(enum) for enum in scope.enums if enum.access == "public"]
    for field in scope.fields:
        if field.access == "public":
            default = f" = {field.value.format()}" if field.value else ""
            rows.append((f"{field.type.format()} {field.name}{default}", prose(field.doxygen)))
    methods = [m for m in scope.methods if m.access == "public" and not is_special(m)]
    yield from table(rows + [(signature(method), prose(method.doxygen)) for method in methods])


def describe_header(name: str, scope: NamespaceScope) -> Iterator[str]:
    yield f"## aqwake/{name}\n\n{prose(scope.doxygen)}\n"
    functions = [(signature(function), prose(function.doxygen)) for function in scope.functions]
    yield from table([*map(enum_row, scope.enums), *functions])
    for member in scope.classes:
        yield from describe_class(member)


def on_page_markdown(markdown: str, **_: object) -> str:
    if "<!-- headers -->" not in markdown:
        return markdown
    lines: list[str] = []
    for path in sorted(HEADERS.glob("*.hpp"), key=lambda p: (p.stem != "simulation", p.stem)):
        lines += describe_header(path.name, parse_file(path).namespace.namespaces["aqwake"])
    return markdown.replace("<!-- headers -->", "\n".join(lines))

"""PICMI's expressions in x, y and z as a deck's formulas."""

from __future__ import annotations

import ast
import math
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from ._reading import refuse

_OPERATORS: dict[type, str] = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/"}
_OPERATORS |= {ast.Pow: "^", ast.USub: "-", ast.UAdd: "+", ast.Eq: "==", ast.NotEq: "!="}
_OPERATORS |= {ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">="}
_OPERATORS |= {ast.And: "&&", ast.BitAnd: "&&", ast.Or: "||", ast.BitOr: "||"}
_NAMES = "exp log log10 sqrt floor erf sin cos tan sinh cosh tanh asin acos atan asinh acosh atanh"
_FUNCTIONS = {name: getattr(math, name) for name in _NAMES.split()}
_FUNCTIONS |= {"abs": abs, "min": min, "max": max, "sign": np.sign}


class Formula:
    """The expression that is `argument` of `item`, in the notation of WarpX or of NumPy."""

    def __init__(self, item: Any, argument: str) -> None:
        self._place = item, argument
        self._constants = {"pi": math.pi} | item.user_defined_kw
        source = re.sub(r"\bif\s*\((?!.*\belse\b)", "where(", getattr(item, argument).strip())
        source = re.sub(r"\b(?:np|numpy|math)\.", "", source).replace("^", "**")
        source = re.sub(r"\barc(?=(?:sin|cos|tan)h?\b)", "a", source)
        try:
            self._tree = _Choices().visit(ast.parse(source, mode="eval"))
        except SyntaxError as error:
            refuse(item, argument, f"{error.msg} in {source!r}; write it as in Python")

    def text(self, variables: Mapping[str, str]) -> str:
        """`variables` gives the deck's text for each coordinate."""
        return self._write(self._tree.body, variables)

    def is_round(self, radius: float, z_range: tuple[float, float]) -> bool:
        """Whether it stays the same on circles about the axis. Call `text` first, which vets it."""
        code = compile(ast.fix_missing_locations(self._tree), "expression", "eval")

        def value(x: float, y: float, z: float) -> float:
            try:
                return float(eval(code, _FUNCTIONS | self._constants | {"x": x, "y": y, "z": z}))
            except (ArithmeticError, TypeError, ValueError):
                return math.nan

        low, high = (0, 0, z_range[0]), (radius, 2 * math.pi, z_range[1])
        places = np.random.default_rng(0).uniform(low, high, (500, 3)).tolist()
        turned = [value(r * math.cos(angle), r * math.sin(angle), z) for r, angle, z in places]
        return np.allclose(turned, [value(r, 0, z) for r, _, z in places], equal_nan=True)

    def _write(self, node: ast.expr, variables: Mapping[str, str]) -> str:
        def write(*parts: ast.expr) -> list[str]:
            return [self._write(part, variables) for part in parts]

        match node:
            case ast.Constant(value=int() | float() as number):
                return repr(float(number))
            case ast.Name(id=name) if name in variables:
                return variables[name]
            case ast.Name(id=name) if isinstance(
                self._constants.get(name), int | float | np.number
            ):
                return f"({float(self._constants[name])!r})"
            case ast.UnaryOp(op, operand) if type(op) in _OPERATORS:
                return f"({_OPERATORS[type(op)]}{write(operand)[0]})"
            case ast.BinOp(left, op, right) if type(op) in _OPERATORS:
                return f"({f' {_OPERATORS[type(op)]} '.join(write(left, right))})"
            case ast.BoolOp(op, values):
                return f"({f' {_OPERATORS[type(op)]} '.join(write(*values))})"
            case ast.Compare(left, ops, others) if all(type(op) in _OPERATORS for op in ops):
                sides = write(left, *others)
                pairs = zip(sides, ops, sides[1:])
                return f"({' && '.join(f'({a} {_OPERATORS[type(op)]} {b})' for a, op, b in pairs)})"
            case ast.IfExp(test, body, orelse):
                return "({} ? {} : {})".format(*write(test, body, orelse))
            case ast.Call(ast.Name(id=name), arguments, []) if name in _FUNCTIONS:
                return f"{name}({', '.join(write(*arguments))})"
        refuse(
            *self._place,
            f"aqwake cannot express {ast.unparse(node)!r}; it knows {', '.join(variables)}, "
            f"numbers given as keyword arguments, where, pow, {', '.join(_FUNCTIONS)}",
        )


class _Choices(ast.NodeTransformer):
    """Turns where(a, b, c) and pow(a, b) into Python's own forms."""

    def visit_Call(self, node: ast.Call) -> ast.expr:
        self.generic_visit(node)
        match node:
            case ast.Call(ast.Name(id="where"), [test, body, orelse]):
                return ast.IfExp(test, body, orelse)
            case ast.Call(ast.Name(id="pow"), [base, power]):
                return ast.BinOp(base, ast.Pow(), power)
        return node

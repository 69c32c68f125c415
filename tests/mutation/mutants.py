"""Every mutant of a source file, by mutmut's operators.

mutmut's own runner passes over decorated functions and constants, and the life table is made of
cached properties. So its operators are applied here, to everything but annotations and wording.
"""

import ast
import difflib
from dataclasses import dataclass
from functools import cached_property

import libcst as cst
import libcst.matchers as m
from libcst.metadata import MetadataWrapper, PositionProvider
from mutmut.mutation.mutators import mutation_operators

_MESSAGE = m.Call(
    func=m.Name("InputError")
    | m.Name("note")
    | m.Attribute(attr=m.Name("note") | m.Name("info") | m.Name("warning"))
)
_MARKED = m.Call(func=m.Name("_"))
_JOINS_WORDS = (cst.Arg, cst.ConcatenatedString, cst.BinaryOperation, cst.IfExp)


@dataclass
class Mutant:
    path: str
    module: cst.Module
    original: str  # the whole file
    line: int
    column: int
    node: cst.CSTNode
    replacement: cst.CSTNode

    @cached_property
    def source(self):
        return self.module.deep_replace(self.node, self.replacement).code

    @property
    def key(self):
        """Names the mutant, even after lines are added above it."""
        text = self.original.splitlines()[self.line - 1]
        return f"{self.path}|{text}|{self.column}|{self.module.code_for_node(self.replacement)}"

    @property
    def diff(self):
        lines = difflib.unified_diff(self.original.splitlines(), self.source.splitlines(), n=0)
        changed = [line for line in list(lines)[2:] if not line.startswith("@@")]
        return "\n".join([f"{self.path}:{self.line}", *changed])

    @property
    def statement_lines(self):
        """The lines of the smallest statement around it; None outside any function."""
        around = [
            node
            for node in ast.walk(ast.parse(self.original))
            if isinstance(node, ast.stmt) and node.lineno <= self.line <= node.end_lineno
        ]
        if not any(isinstance(node, ast.FunctionDef) for node in around):
            return None
        return range(around[-1].lineno, around[-1].end_lineno + 1)


def mutants_of(path, source):
    wrapper = MetadataWrapper(cst.parse_module(source), unsafe_skip_copy=True)
    positions, mutants = wrapper.resolve(PositionProvider), []

    def visit(node, in_message):
        if isinstance(node, cst.Annotation) or (in_message and isinstance(node, cst.SimpleString)):
            return
        for kind, _, operator in mutation_operators:
            for replacement in operator(node) if isinstance(node, kind) else ():
                start = positions[node].start
                mutants.append(
                    Mutant(
                        path, wrapper.module, source, start.line, start.column, node, replacement
                    )
                )
        is_message = isinstance(node, cst.Call) and m.matches(node, _MESSAGE)
        template = node.args[0] if isinstance(node, cst.Call) and m.matches(node, _MARKED) else None
        for child in node.children:
            is_part = in_message and isinstance(node, _JOINS_WORDS)
            visit(child, is_message or is_part or child is template)

    visit(wrapper.module, False)
    return mutants

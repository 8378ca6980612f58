"""The nodes of a VRML file. Versions 1 and 2 share this much of their grammar."""

import re
from dataclasses import dataclass, field

from panelflow.hull_files.readers.soup import cut_short

_TOKEN = re.compile(r'#[^\n]*|"(?:[^"\\]|\\.)*"|[{}\[\]]|[^\s,{}\[\]#"]+', re.S)
_DEEPEST = 100


@dataclass(eq=False)
class Node:
    kind: str
    name: str = ""
    values: dict[str, list[str]] = field(default_factory=dict)  # Fields of numbers and words.
    # Nodes within it, each with the field that holds it. In version 1 none does.
    children: list[tuple[str, "Node"]] = field(default_factory=list)

    def held(self, *fields: str) -> list["Node"]:
        return [node for name, node in self.children if name in fields]


def parse(text: str) -> Node:
    return _Parser([token for token in _TOKEN.findall(text) if token[0] != "#"]).scene()


class _Parser:
    def __init__(self, tokens: list[str]) -> None:
        self._tokens, self._at = [*tokens, "}", ""], 0
        self._named: dict[str, Node] = {}

    def scene(self) -> Node:
        try:
            scene = self._filled(Node("Separator"), 0)
        except IndexError:
            raise cut_short("a brace or bracket is never closed") from None
        if self._tokens[self._at]:
            raise cut_short("it closes a brace that it never opened")
        return scene

    def _take(self) -> str:
        self._at += 1
        return self._tokens[self._at - 1]

    def _filled(self, node: Node, depth: int) -> Node:
        """Reads up to and past the node's closing brace."""
        if depth > _DEEPEST:
            raise cut_short(f"its nodes lie over {_DEEPEST} deep")
        name, in_list = "", False
        while (token := self._take()) != "}":
            if token in ("[", "]"):
                in_list = token == "["
                name = name if in_list else ""
            elif token in ("PROTO", "EXTERNPROTO"):
                self._skip_prototype()
            elif token == "ROUTE":
                self._skip_route()
            elif token in ("DEF", "USE") or self._tokens[self._at] == "{":
                # A field that holds values already is done with, as in a version 1 Switch.
                holder = "" if node.values.get(name) else name
                node.children.append((holder, self._node(token, depth)))
                name = name if in_list else ""
            elif token[0].isalpha() and not in_list and not token.isupper():
                name = token
                node.values[name] = []
            else:
                node.values.setdefault(name, []).append(token)
        return node

    def _node(self, token: str, depth: int) -> Node:
        if token == "USE":
            name = self._take()
            if name not in self._named:
                raise cut_short(f"it uses the node {name[:40]!r} before it defines it")
            return self._named[name]
        name, kind = (self._take(), self._take()) if token == "DEF" else ("", token)
        if self._take() != "{":
            raise cut_short(f"the node {kind[:40]!r} has no opening brace")
        node = self._filled(Node(kind, name), depth + 1)
        self._named[name] = node
        return node

    def _skip_route(self) -> None:
        """Past "node.event TO node.event", in which a dot may have spaces round it."""
        while self._take() != "TO":
            pass
        target = self._take()
        while not target.partition(".")[2]:
            target += self._take()

    def _skip_prototype(self) -> None:
        self._take()
        for _ in ("its interface", "its body or its address"):
            depth = 0
            while depth := depth + {"[": 1, "{": 1, "]": -1, "}": -1}.get(self._take(), 0):
                pass

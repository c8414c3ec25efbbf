# SPDX-License-Identifier: GPL-2.0
"""Finds function pointers that Rust fills or calls with a type that CFI would reject.

rustc checks a callback against the pointer that bindgen declares, so the two agree but for one
thing: bindgen makes a C enum an alias of an integer, which CFI tells from the enum. A pointer with
such an alias in its type must not be used from Rust. Give the enum a type of its own, as
kapi/kms/bindings.rs does, or go through a function in C.
"""

import argparse
import re
import sys
from collections.abc import Iterator
from pathlib import Path

CLOSERS = {"{": "}", "(": ")"}


def enclosed(text: str, start: int) -> str:
    """Returns what is between the bracket at `start` and its partner."""
    depth = 0
    for bracket in re.compile(f"[{text[start]}{CLOSERS[text[start]]}]").finditer(text, start):
        depth += 1 if bracket[0] == text[start] else -1
        if not depth:
            return text[start + 1 : bracket.start()]
    return text[start + 1 :]


def members(body: str) -> Iterator[tuple[str, str]]:
    """Yields the name and type of each field of a structure, or parameter of a function."""
    depth = start = 0
    for mark in re.finditer(r"->|[<(\[]|[>)\]]|,", body + ","):
        depth += (mark[0] in "<([") - (mark[0] in ">)]")
        if mark[0] == "," and not depth:
            name, _, kind = body[start : mark.start()].partition(":")
            start = mark.end()
            if kind:
                yield name.split()[-1], kind


class Bindings:
    """The function pointers in bindgen's output that have an enum in their type."""

    def __init__(self, text: str) -> None:
        aliases = dict(re.findall(r"pub type (\w+) =\s*([^;]*);", text))
        self.enums = set(re.findall(r"pub const (\w+?)_\w+:\s*\1 =", text)) & aliases.keys()
        self.pointers: set[str] = set()
        # A typedef of one, such as irqreturn_t and then irq_handler_t, is no better.
        for _ in range(3):
            self.enums |= {name for name, kind in aliases.items() if kind in self.enums}
            self.pointers |= {name for name, kind in aliases.items() if self.is_inexact(kind)}
        self.slots: dict[str, list[str]] = {}
        for item in re.finditer(r"pub (?:struct|fn) (\w+) ?[{(]", text):
            body = enclosed(text, item.end() - 1)
            if slots := [name for name, kind in members(body) if self.is_inexact(kind)]:
                self.slots[item[1]] = slots

    def is_inexact(self, kind: str) -> bool:
        # Not the names of parameters, nor the modules in a path.
        words = set(re.findall(r"\b(\w+)\b(?!:)", kind))
        return bool(words & self.pointers or ("fn" in words and words & self.enums))

    def faults(self, source: str) -> Iterator[tuple[int, str]]:
        """Yields the place and the name of each such pointer that `source` uses."""
        for use in re.finditer(r"\b(\w+) ?[{(]", source):
            body = enclosed(source, use.end() - 1) if use[1] in self.slots else ""
            for slot in self.slots.get(use[1], []):
                if re.search(rf"\b{slot}:" if use[0].endswith("{") else r"\bSome\(", body):
                    yield use.start(), f"{use[1]}'s {slot}"
        named = self.slots.keys() & set(re.findall(r"\w+", source))
        for use in re.finditer(r"\.(\w+)\b(?![(:])", source):
            for owner in sorted(owner for owner in named if use[1] in self.slots[owner]):
                yield use.start(), f"{owner}'s {use[1]}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bindings", type=Path, nargs="+", required=True, help="bindgen's output")
    parser.add_argument("--sources", type=Path, nargs="+", required=True)
    arguments = parser.parse_args()
    bindings = Bindings("".join(path.read_text() for path in arguments.bindings))
    if not bindings.slots:
        sys.exit("error: no function pointer has an enum in its type; has bindgen's style changed?")
    faults = []
    for path in arguments.sources:
        source = re.sub(r"//.*", "", path.read_text())
        for place, slot in bindings.faults(source):
            line = source.count("\n", 0, place) + 1
            faults.append(f"{path}:{line}: {slot} has a C enum in its type, and would fail CFI")
    sys.exit("\n".join(faults) or None)


if __name__ == "__main__":
    main()

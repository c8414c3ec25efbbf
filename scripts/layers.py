# SPDX-License-Identifier: GPL-2.0
"""Fails if the files of a Rust crate use one another in a circle, or one has `unsafe` and `wire`.

A file uses the file that defines an item which it imports or names, however the item is
re-exported on the way. Declaring a module and re-exporting from it are no use of it. A type's file
also uses a file that adds a method to the type, if it calls that method.

Every file that no other declares as a module is the root of a crate.
"""

import argparse
import graphlib
import os
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

TOKEN = re.compile(
    r"""//[^\n]* | /\*.*?\*/
    | (?P<token> [bc]?r(?P<hashes>\#*)".*?"(?P=hashes) | [bc]?"(?:\\.|[^"\\])*"
               | '(?:\\.[^']*|[^'\\])' | \w+ | :: | -> | \S)""",
    re.DOTALL | re.VERBOSE,
)
DEFINERS = {"const", "enum", "fn", "static", "struct", "trait", "type", "union"}

Route = tuple[str, ...]


@dataclass(eq=False)
class Module:
    file: Path
    # Where the files of its modules are.
    folder: Path
    parent: "Module | None" = None
    children: dict[str, "Module"] = field(default_factory=dict)
    # Each item that it defines. A root also has the exported macros of its crate.
    items: dict[str, Path] = field(default_factory=dict)
    imports: dict[str, Route] = field(default_factory=dict)
    globs: list[Route] = field(default_factory=list)
    named: set[Route] = field(default_factory=set)
    # Its inherent methods, each with its type, and the methods that it calls on `self`.
    methods: set[tuple[str, str]] = field(default_factory=set)
    calls: set[str] = field(default_factory=set)

    @property
    def root(self) -> "Module":
        return self.parent.root if self.parent else self

    def walk(self) -> Iterator["Module"]:
        yield self
        for child in self.children.values():
            yield from child.walk()


def tokenize(file: Path) -> list[str]:
    return [found["token"] for found in TOKEN.finditer(file.read_text()) if found["token"]]


def block_end(tokens: list[str], start: int) -> int:
    """Returns the place of the brace that closes the one at `start`."""
    depth = 0
    for at in range(start, len(tokens)):
        depth += {"{": 1, "}": -1}.get(tokens[at], 0)
        if depth == 0:
            return at
    return len(tokens)


def leaves(tree: list[str]) -> Iterator[tuple[str, Route]]:
    """Yields each name that a `use` brings in, or `*`, with its path."""
    prefixes: list[Route] = [()]
    words: Route = ()
    for token in [*tree, ","]:
        if token == "{":
            prefixes.append(prefixes[-1] + words)
        elif token in ",}" and words:
            route = prefixes[-1] + (words[: words.index("as")] if "as" in words else words)
            route = route[:-1] if route[-1] == "self" else route
            yield (words[-1] if "as" in words else route[-1]), route
        if token == "}":
            prefixes.pop()
        if token != "::":
            words = () if token in "{,}" else (*words, token)


def read_use(module: Module, tree: list[str], exported: bool) -> None:
    for name, route in leaves(tree):
        if name == "*":
            module.globs.append(route[:-1])
            continue
        module.imports[name] = route
        if not exported:
            module.named.add(route)


def read_file_module(module: Module, name: str, attributes: list[str]) -> Module:
    if "path" in attributes:
        beside = attributes[attributes.index("path") + 2].strip('"')
        file = Path(os.path.normpath(module.file.parent / beside))
        child = Module(file, file.parent, module)
    else:
        folder = module.folder / name
        plain = folder.with_suffix(".rs")
        child = Module(plain if plain.exists() else folder / "mod.rs", folder, module)
    read(child, tokenize(child.file))
    return child


def read_impl(module: Module, tokens: list[str], start: int) -> None:
    brace = tokens.index("{", start)
    head = " ".join(tokens[start + 1 : brace])
    while (shorter := re.sub(r"<[^<>]*>", "", head)) != head:
        head = shorter
    words = head.partition(" where ")[0].split()
    if words and "for" not in words:
        body = tokens[brace : block_end(tokens, brace)]
        module.methods |= {(words[-1], name) for word, name in pairwise(body) if word == "fn"}


def read(module: Module, tokens: list[str]) -> None:
    """Fills in `module`, and those below it, from its source."""
    at, depth = 0, 0
    # What the item has had so far: its attributes and its visibility.
    lead: list[str] = []
    tokens = [*tokens, "", "", ""]
    while token := tokens[at]:
        name, after = tokens[at + 1 : at + 3]
        end = at
        if token == "use" and name != "<":
            end = tokens.index(";", at)
            read_use(module, tokens[at + 1 : end], "pub" in lead)
        elif token == "mod" and after == ";":
            module.children[name], end = read_file_module(module, name, lead), at + 2
        elif token == "mod" and after == "{":
            module.children[name] = Module(module.file, module.folder / name, module)
            end = block_end(tokens, at + 2)
            read(module.children[name], tokens[at + 3 : end])
        elif token == "macro_rules":
            (module.root if "macro_export" in lead else module).items[after] = module.file
        elif token == "impl" and depth == 0 and "fn" not in lead and "type" not in lead:
            read_impl(module, tokens, at)
        elif token in DEFINERS and depth == 0:
            module.items[name] = module.file
        elif token.isidentifier() and tokens[at - 1] not in (".", "::", "fn") and name != ":":
            while tokens[end + 1] == "::" and tokens[end + 2].isidentifier():
                end += 2
            module.named.add(tuple(tokens[at : end + 1 : 2]))
            if token in ("self", "Self") and name in (".", "::"):
                module.calls.add(after)
        depth += {"{": 1, "}": -1}.get(token, 0)
        lead = [] if tokens[end] in ("{", "}", ";") else [*lead, token]
        at = end + 1


def look_up(module: Module, name: str, seen: set[tuple[Module, str]]) -> Module | Path | None:
    """Returns the module that `name` means in `module`, or the file that defines it."""
    if (module, name) in seen:
        return None
    seen.add((module, name))
    known = {"crate": module.root, "self": module, "super": module.parent}
    if found := known.get(name) or module.children.get(name) or module.items.get(name):
        return found
    if name in module.imports:
        return resolve(module, module.imports[name], seen)
    for glob in module.globs:
        source = resolve(module, glob, seen)
        if isinstance(source, Module) and (found := look_up(source, name, seen)):
            return found
    return None


def resolve(module: Module, route: Route, seen: set[tuple[Module, str]]) -> Module | Path | None:
    found: Module | Path | None = module
    for place, name in enumerate(route):
        if not isinstance(found, Module):
            break
        inside, found = found, look_up(found, name, set(seen))
        # An item that a macro defines, or that `include!` brings.
        if found is None and place > 0 and not inside.globs and name not in inside.imports:
            found = inside.file
    return found


def uses(root: Module) -> dict[Path, dict[Path, str]]:
    """Returns the files that each file uses, with one of the names that it takes from each."""
    graph: dict[Path, dict[Path, str]] = {module.file: {} for module in root.walk()}
    for module in root.walk():
        for route in sorted(module.named):
            if isinstance(file := resolve(module, route, set()), Path) and file != module.file:
                graph[module.file].setdefault(file, "::".join(route))
        for kind, method in sorted(module.methods):
            home = resolve(module, (kind,), set())
            callers = (other for other in root.walk() if other.file == home != module.file)
            for caller in callers:
                if method in caller.calls:
                    graph[caller.file].setdefault(module.file, f"{kind}::{method}")
    return graph


def circles(graph: dict[Path, dict[Path, str]]) -> Iterator[str]:
    """Describes a circle and takes one of its uses out of `graph`, until none is left."""
    while True:
        try:
            graphlib.TopologicalSorter(graph).prepare()
        except graphlib.CycleError as error:
            steps = list(pairwise(reversed(error.args[1])))
        else:
            return
        lines = (f"\n  {user} uses {graph[user][used]} from {used}" for user, used in steps)
        yield f"{steps[0][0]}: is in a circle of uses{''.join(lines)}"
        del graph[steps[0][0]][steps[0][1]]


def faults(files: list[Path]) -> Iterator[str]:
    crates = [Module(file, file.parent) for file in files]
    declared: set[Path] = set()
    missing: dict[Path, str] = {}
    for crate in crates:
        tokens = tokenize(crate.file)
        if "unsafe" in tokens and {("wire", "::"), ("use", "wire")} & set(pairwise(tokens)):
            yield f"{crate.file}: has both unsafe and wire"
        try:
            read(crate, tokens)
        except FileNotFoundError as error:
            # A module's own modules are in another folder than a root's.
            missing[crate.file] = error.filename
        declared |= {module.file for module in crate.walk()} - {crate.file}
    for crate in crates:
        if crate.file in declared:
            continue
        if crate.file in missing:
            yield f"{crate.file}: declares a module, but there is no {missing[crate.file]}"
        yield from circles(uses(crate))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path, help="every source file of the crates")
    found = list(faults(parser.parse_args().files))
    if found:
        sys.exit("\n".join(found))


if __name__ == "__main__":
    main()

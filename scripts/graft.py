#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0
"""Puts the drivers, their bindings and the manual into a kernel tree, or takes them out.

A manifest in the tree records each file put there, with its checksum. That lets a later run
update or remove those files, and refuse to overwrite or delete one that somebody has edited.
"""

import argparse
import contextlib
import hashlib
import re
import signal
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
MANIFEST = Path("drivers/serdes/.grafted")

FOLDERS = ("drivers", "Documentation/serdes", "Documentation/devicetree", "samples/serdes")
# The virtual board, what only cargo reads, and what an earlier build may have left.
LEFT_OUT = re.compile(
    r"/(sim|benches|fuzz|target|tests)/|serdes-sim|/Cargo\.|_generated\.|/\.(?!kunitconfig$)"
    r"|\.(o|ko|mod|mod\.c|rmeta|order|list)$"
)

# The kernel's files that gain one line: (file, line, what the line goes before).
HOOKS = (
    (Path("drivers/Kconfig"), b'source "drivers/serdes/Kconfig"\n', rb"^endmenu\s*\Z"),
    (Path("drivers/Makefile"), b"obj-$(CONFIG_RUST)\t\t+= serdes/\n", rb"\Z"),
    (Path("Documentation/subsystem-apis.rst"), b"   serdes/index\n", rb"^   spi/index$"),
)

# New contents by path within the tree; None deletes.
Changes = dict[Path, bytes | None]


class GraftError(Exception):
    """A reason to stop, for the user."""


def checksum(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def read(path: Path) -> bytes | None:
    try:
        return path.read_bytes()
    except FileNotFoundError:
        return None


def check_tree(tree: Path) -> None:
    """Takes any version: the tree's build finds out whether it has all that the drivers use."""
    makefile = read(tree / "Makefile") if tree.is_dir() else None
    found = re.search(rb"^VERSION = \d+\nPATCHLEVEL = \d+$", makefile or b"", re.MULTILINE)
    if not found or not (tree / "drivers/Kconfig").is_file():
        raise GraftError(f"{tree} is not a Linux source tree")


def project_files() -> Iterator[tuple[Path, bytes]]:
    for folder in FOLDERS:
        for path in sorted((ROOT / folder).rglob("*")):
            name = path.relative_to(ROOT)
            if path.is_file() and not LEFT_OUT.search(name.as_posix()):
                yield name, path.read_bytes()


def read_manifest(tree: Path) -> dict[Path, str]:
    recorded = {}
    for line in (read(tree / MANIFEST) or b"").decode(errors="replace").splitlines():
        digest, _, name = line.partition("  ")
        path = Path(name)
        if ".." in path.parts or not any(path.is_relative_to(folder) for folder in FOLDERS):
            raise GraftError(f"{tree / MANIFEST} is damaged at: {line}")
        recorded[path] = digest
    return recorded


def plan_files(tree: Path, files: dict[Path, bytes]) -> Changes:
    recorded = read_manifest(tree)
    changes: Changes = {name: None for name in recorded} | files
    for name, wanted in changes.items():
        present = read(tree / name)
        if present is not None and present != wanted and checksum(present) != recorded.get(name):
            why = "was edited after grafting" if name in recorded else "is not from this project"
            raise GraftError(f"{tree / name} {why}; move it away and try again")
    manifest = "".join(f"{checksum(data)}  {name}\n" for name, data in files.items())
    return changes | {MANIFEST: manifest.encode() or None}


def plan_hooks(tree: Path, *, remove: bool) -> Changes:
    changes: Changes = {}
    for name, line, anchor in HOOKS:
        text = read(tree / name) or b""
        if remove and line in text:
            changes[name] = text.replace(line, b"", 1)
        elif not remove and line not in text:
            place = re.search(anchor, text, re.MULTILINE)
            if not place or not text.endswith(b"\n"):
                raise GraftError(f"cannot tell where `{line.decode().strip()}` goes in {name}")
            changes[name] = text[: place.start()] + line + text[place.start() :]
    return changes


def put(path: Path, data: bytes | None) -> None:
    """Replaces or deletes one file in a single step, with the folders that only it needs."""
    draft = path.with_name(path.name + ".grafting")
    try:
        if data is None:
            path.unlink(missing_ok=True)
        else:
            path.parent.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(data)
            if path.exists():
                draft.chmod(path.stat().st_mode)
            draft.replace(path)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink(missing_ok=True)
            for folder in path.parents:
                folder.rmdir()


def apply(tree: Path, changes: Changes) -> int:
    """Makes all of the changes or none of them, and returns how many files differed."""
    signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGTERM, signal.SIGHUP})
    undo: Changes = {}
    try:
        for name, data in changes.items():
            before = read(tree / name)
            if before != data:
                put(tree / name, data)
                undo[name] = before
    except OSError:
        for name, before in reversed(undo.items()):
            put(tree / name, before)
        raise
    return len(undo)


def run(tree: Path, *, remove: bool) -> str:
    check_tree(tree)
    if not remove and not (tree / "rust/kernel/lib.rs").is_file():
        raise GraftError(f"{tree} has no Rust support; Linux 6.18 has all that these drivers need")
    files = {} if remove else dict(project_files())
    count = apply(tree, plan_files(tree, files) | plan_hooks(tree, remove=remove))
    if remove:
        return f"Removed or restored {count} files in {tree}."
    if not count:
        return f"{tree} is up to date."
    return (
        f"Changed {count} files in {tree}. The options are under Device Drivers,\n"
        "in 'Texas Instruments LVDS serializers and deserializers'."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--remove", action="store_true", help="undo an earlier graft")
    parser.add_argument("tree", help="the kernel's source tree")
    arguments = parser.parse_args()
    if not arguments.tree:
        sys.exit("error: name the kernel's source tree with KERNEL_SRC=DIR")
    try:
        print(run(Path(arguments.tree), remove=arguments.remove))
    except (GraftError, OSError) as error:
        sys.exit(f"error: {error}; the tree is unchanged")


if __name__ == "__main__":
    main()

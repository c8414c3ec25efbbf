# SPDX-License-Identifier: GPL-2.0
"""panels.py list KERNEL_TREE | measure KERNEL_TREE BOARDS SERDES

`list` prints boards and overlays that between them include every file with a panel.
`measure` tries the tool on those, which BOARDS has as NAME.dtb and, decompiled, as NAME.txt.

What counts as a panel follows from the kernel's drivers and the trees, not from the tool's table.
"""

import json
import os
import re
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

TIMING = r"\b(panel-timing|display-timings)\s*\{"
# An overlay is decompiled with these, and they lead out of the panel.
REFERENCE = r"&\{[^}]*\}|&\w+"

# No board has one of the parts, so a panel is put behind one for LVDS and one for parallel RGB.
RIG = """/dts-v1/;
/ {
	lvds { compatible = "ti,ds90c387r";
		port@1 { reg = <1>; a: endpoint { remote-endpoint = <&b>; }; }; };
	parallel { compatible = "ti,ds90cr286a";
		port@1 { reg = <1>; c: endpoint { remote-endpoint = <&d>; }; }; };
	panel { %s };
};
/ { panel { status = "okay"; port@99 { reg = <99>;
	b: endpoint@0 { remote-endpoint = <&a>; };
	d: endpoint@1 { remote-endpoint = <&c>; };
}; }; };
"""


@dataclass
class Node:
    path: str
    # What is between its braces.
    body: str = ""
    compatibles: list[str] = field(default_factory=list)
    children: list[str] = field(default_factory=list)


def nodes(source: str) -> Iterator[Node]:
    """Reads what dtc writes, which has one item a line."""
    lines = source.splitlines()
    stack: list[tuple[Node, int]] = []
    for number, line in enumerate(map(str.strip, lines)):
        if line.endswith(" {"):
            name = line.split()[-2]
            if stack:
                stack[-1][0].children.append(name.split("@")[0])
            stack.append((Node(f"{stack[-1][0].path}/{name}" if stack else ""), number))
        elif line == "};":
            node, start = stack.pop()
            node.body = "\n".join(lines[start + 1 : number])
            yield node
        elif line.startswith("compatible = "):
            stack[-1][0].compatibles = re.findall(r'"([^"]+)"', line.replace("\\0", '", "'))


def panel_drivers(kernel: Path) -> dict[str, bool]:
    """Maps each compatible of a panel driver to whether the panel is parallel or LVDS."""
    found = {}
    for path in kernel.glob("drivers/gpu/drm/panel/*.c"):
        source = path.read_text()
        is_ours = "DRM_MODE_CONNECTOR_DPI" in source or "DRM_MODE_CONNECTOR_LVDS" in source
        for name, table in re.findall(r"of_device_id (\w+)\[\](.*?)^\};", source, re.S | re.M):
            for compatible in re.findall(r'\.compatible\s*=\s*"([^"]+)"', table):
                found[compatible] = is_ours and "dsi" not in name
    return found


def board_files(kernel: Path) -> dict[Path, str]:
    folders = (kernel / "arch" / arch / "boot/dts" for arch in ("arm", "arm64"))
    paths = sorted(path for folder in folders for path in folder.rglob("*.dts*"))
    return {path: path.read_text(errors="replace") for path in paths}


def list_boards(kernel: Path) -> None:
    files, drivers = board_files(kernel), panel_drivers(kernel)

    def has_panel(text: str) -> bool:
        named = any(drivers.get(name) for name in re.findall(r'"([\w,.+-]+)"', text))
        others = re.findall(r'panel[\w@-]*\s*\{[^{}]*?compatible = "(\w+,[^"]+)', text)
        return named or not set(others) <= set(drivers) or bool(re.search(TIMING, text))

    def includes(path: Path) -> Iterator[Path]:
        for name in re.findall(r'^\s*[#/]include/?\s*[<"]([^>"]+)', files[path], re.M):
            arch, _, rest = name.partition("/")
            for place in path.parent / name, kernel / "arch" / arch / "boot/dts" / rest:
                if (included := Path(os.path.normpath(place))) in files:
                    yield included

    direct = {path: set(includes(path)) for path in files}
    wanted = {path for path, text in files.items() if has_panel(text)}
    for board in (path for path in files if path.suffix in (".dts", ".dtso")):
        reached = fresh = {board}
        while fresh := set().union(*(direct[path] for path in fresh)) - reached:
            reached = reached | fresh
        if reached & wanted:
            wanted -= reached
            print(board)


def is_panel(node: Node, drivers: dict[str, bool]) -> bool:
    """Whether it is a parallel or LVDS panel. One that has no driver counts as such."""
    if re.search(r"dsi[^/]*/[^/]*$|/aux-bus/", node.path):
        return False
    known = [drivers[name] for name in node.compatibles if name in drivers]
    if known:
        return any(known)
    is_named = re.search(r"/[^/]*(panel|lcd|display)[^/]*$", node.path) is not None
    is_sink = "panel" in node.path.rsplit("/")[-1] and "port" in node.children
    has_timing = "panel-timing" in node.children or "display-timings" in node.children
    return bool(node.compatibles) and is_named and (is_sink or has_timing)


def written_timings(text: str) -> Iterator[tuple[str, str]]:
    """Yields the kind and the text of each timing node, as someone would copy it."""
    for start in re.finditer(TIMING, text):
        depth = 0
        for brace in re.finditer(r"[{}]", text[start.start() :]):
            depth += 1 if brace[0] == "{" else -1
            if depth == 0:
                yield start[1], text[start.start() : start.start() + brace.end()] + ";"
                break


def measure(kernel: Path, boards: Path, serdes: str) -> None:
    def run(arguments: str, text: str = "") -> subprocess.CompletedProcess[str]:
        command = [serdes, *arguments.split("|")]
        return subprocess.run(command, input=text, capture_output=True, text=True, check=False)

    tally: Counter[str] = Counter()

    def plan(kind: str, place: str, text: str) -> None:
        result = run("plan|--chain|ds90c387r|--mode|-", text)
        tally[kind] += 1
        if result.returncode in (0, 1):
            tally[f"{kind} taken"] += 1
        else:
            print(f"refused: {place}: {result.stderr.strip()}")

    for path, text in board_files(kernel).items():
        for kind, timing in written_timings(text):
            plan(kind, path.name, timing)

    drivers, unknown = panel_drivers(kernel), Counter[str]()
    for path in sorted(boards.glob("*.txt")):
        tally["boards"] += 1
        source = path.read_text()
        if "__overlay__" not in source:
            result = run(f"check|{path.with_suffix('.dtb')}")
            if result.returncode or result.stdout:
                print(f"false: {path.stem}: {result.stdout}{result.stderr}")
        for node in nodes(source):
            place = f"{path.stem}: {node.path}"
            if node.path.endswith(("/panel-timing", "/display-timings")) and "/__" not in node.path:
                plan("compiled", place, f"{node.path.rsplit('/')[-1]} {{ {node.body} }};")
            if not is_panel(node, drivers):
                continue
            result = run("check|--json|-", RIG % re.sub(REFERENCE, "0", node.body))
            if not result.stdout:
                sys.exit(f"error: {place}: {result.stderr}")
            report = json.loads(result.stdout)
            tally["panels"] += 1
            if not all(chain[-1]["mode"] for chain in report["chains"]):
                unknown[node.compatibles[0]] += 1
            # A disabled panel may be left for another board to finish. What does not suit a part
            # is reported at the part.
            for found in report["findings"] if 'status = "disabled"' not in node.body else []:
                if found["node"].startswith("/panel") and found["severity"] != "note":
                    kind = "false" if found["severity"] == "fault" else "warning"
                    print(f"{kind}: {place}: {found['cause']}")

    kinds = ("panel-timing", "display-timings", "compiled")
    if not all(tally[kind] for kind in (*kinds, "panels")):
        sys.exit("error: the kernel has no timing nodes, or no panels")
    for kind in kinds:
        print(f"plan takes {tally[f'{kind} taken']} of {tally[kind]} {kind} nodes")
    known = tally["panels"] - unknown.total()
    print(
        f"check knows the mode of {known} of {tally['panels']} panels on {tally['boards']} boards: "
        f"{known / tally['panels']:.1%}"
    )
    print("unknown:", ", ".join(f"{name} ({count})" for name, count in unknown.most_common()))


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["list", kernel]:
            list_boards(Path(kernel))
        case ["measure", kernel, boards, serdes]:
            measure(Path(kernel), Path(boards), serdes)
        case _:
            sys.exit(__doc__)

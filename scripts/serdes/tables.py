#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0
"""tables.py KERNEL_TREE [FOLDER]

Writes the host tool's tables of panels and of standard modes, from the figures in a kernel's
source. FOLDER is src/mode by default.
"""

import ast
import operator
import re
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

OPERATORS: dict[type[ast.operator], Callable[[int, int], int]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.floordiv,
}
FORMATS = {
    "RGB565_1X16": "rgb565",
    "RGB666_1X18": "rgb666",
    "RGB666_1X24_CPADHI": "rgb666",
    "RGB888_1X24": "rgb888",
    "RGB666_1X7X3_SPWG": "jeida-18",
    "RGB888_1X7X4_JEIDA": "jeida-24",
    "RGB888_1X7X4_SPWG": "vesa-24",
}
TIMING_FIELDS = ["pixelclock"] + [
    axis + part for axis in "hv" for part in ("active", "front_porch", "sync_len", "back_porch")
]
POSITIONS = ("display", "sync_start", "sync_end", "total")

PANELS = """\
# One row for each mode of a panel. A `.` is something that its driver does not state.
#
# compatible, connector, bus format, whether it samples on the rising edge, whether DE is high,
# whether a `panel-timing` may replace the mode, the mode's flags (HSYNC, VSYNC, DE, data edge,
# sync edge), then the nine numbers of a `panel-timing`, each typical or min:typical:max.
"""
STANDARDS = """\
# The progressive modes of VESA DMT and CTA-861, but for those that repeat pixels, or whose clock
# is too fast for a `clock-frequency`.
#
# standard, its number for the mode, the polarities of HSYNC and VSYNC, then the nine numbers of a
# `panel-timing`.
"""


def evaluate(text: str) -> int:
    """Works out a constant expression of C."""

    def value(node: ast.expr) -> int:
        if isinstance(node, ast.Constant) and isinstance(node.value, int):
            return node.value
        if isinstance(node, ast.BinOp):
            return OPERATORS[type(node.op)](value(node.left), value(node.right))
        raise ValueError(f"{text!r} is not a constant")

    return value(ast.parse(f"({text})", mode="eval").body)


def sign(text: str, high: str, low: str) -> str:
    """Says which of two flags, given as patterns, the text has."""
    found = (bool(re.search(high, text)), bool(re.search(low, text)))
    return {(True, False): "+", (False, True): "-"}.get(found, ".")


def sync_signs(text: str) -> str:
    return "".join(sign(text, f"FLAG_P{axis}SYNC", f"FLAG_N{axis}SYNC") for axis in "HV")


def lengths(positions: list[int]) -> list[int]:
    """Turns where each part of a line or frame ends into how long it is."""
    return [end - start for start, end in zip([0, *positions], positions, strict=False)]


def fields(body: str) -> dict[str, str]:
    return dict(re.findall(r"\.(\w+)\s*=\s*(\{[^{}.]*\}|[^,{}]+)", body))


def mode_rows(kind: str, body: str) -> Iterator[str]:
    """Yields the flags and the numbers of a structure, or of each in an array."""
    for item in re.findall(r"\{([^{}]*\.clock[^{}]*)\}", body) or [body]:
        given = fields(item)
        flags = given.get("flags", "")
        if kind == "drm_display_mode":
            numbers = [evaluate(given["clock"]) * 1000]
            for axis in "hv":
                numbers += lengths([evaluate(given[axis + name]) for name in POSITIONS])
            if min(numbers) >= 0 and "INTERLACE" not in flags:
                yield " ".join([sync_signs(flags) + "...", *map(str, numbers)])
            continue
        row = [
            "".join(sign(flags, f"_{pin}_HIGH", f"_{pin}_LOW") for pin in ("HSYNC", "VSYNC", "DE"))
            + "".join(sign(flags, f"_{pin}_POS", f"_{pin}_NEG") for pin in ("PIXDATA", "SYNC"))
        ]
        for name in TIMING_FIELDS:
            low, typical, high = map(evaluate, given[name].strip("{} \t\n,").split(","))
            row.append(str(typical) if low == typical == high else f"{low}:{typical}:{high}")
        yield " ".join(row)


def input_columns(text: str, connector: str) -> str:
    """Describes the input of a panel from its description, or from the whole of its driver."""
    names = set(re.findall(r"MEDIA_BUS_FMT_(\w+)", text))
    bus_format = FORMATS.get(names.pop(), "other") if len(names) == 1 else "."
    edge = sign(text, "PIXDATA_(SAMPLE_POS|DRIVE_NEG)", "PIXDATA_(SAMPLE_NEG|DRIVE_POS)")
    data_enable = sign(text, "BUS_FLAG_DE_HIGH", "BUS_FLAG_DE_LOW")
    return f"{connector.lower()} {bus_format} {edge} {data_enable}"


def panel_rows(path: Path) -> Iterator[str]:
    """Yields the panels of a driver whose modes are constants, and follow from the compatible."""
    source = re.sub(r"/\*.*?\*/|//[^\n]*", "", path.read_text(), flags=re.S)
    is_simple = path.name == "panel-simple.c"
    connectors = set(re.findall(r"DRM_MODE_CONNECTOR_(\w+)", source))
    if not is_simple and (connectors not in ({"DPI"}, {"LVDS"}) or "mipi_dsi_driver" in source):
        return
    pattern = r"^static (?:const )?struct (\w+) (\w+)(?:\[\])?\s*= \{(.*?)^\};"
    structures = {
        name: (kind, body) for kind, name, body in re.findall(pattern, source, re.S | re.M)
    }
    kinds = ("drm_display_mode", "display_timing")
    modes = {name: item for name, item in structures.items() if item[0] in kinds}

    for compatible, rest in re.findall(r'\.compatible\s*=\s*"([^"]+)"([^}]*)', source):
        data = re.search(r"\.data\s*=\s*&(\w+)", rest)
        if data and data[1] in structures:
            text = structures[data[1]][1]
            own = [modes[name] for name in re.findall(r"=\s*&?(\w+)", text) if name in modes]
        else:
            text = source
            own = list(modes.values()) if len(modes) == 1 else []
        stated = re.search(r"DRM_MODE_CONNECTOR_(\w+)", text if is_simple else source)
        columns = input_columns(text, stated[1] if stated else ".")
        for kind, body in own:
            adjustable = "+" if is_simple and kind == "display_timing" else "-"
            for row in mode_rows(kind, body):
                yield f"{compatible} {columns} {adjustable} {row}"


def standard_rows(source: str) -> Iterator[str]:
    for standard, table in ("dmt", "drm_dmt_modes"), ("cta", r"edid_cea_modes_\d+"):
        bodies = "".join(re.findall(rf"{table}\[\] = \{{(.*?)^\}};", source, re.S | re.M))
        entries = re.findall(r"/\* (\w+) - [^*]*\*/\s*\{ DRM_MODE\(([^)]*)\)", bodies)
        if not entries or len(entries) != bodies.count("DRM_MODE("):
            sys.exit(f"error: the layout of {table} in drm_edid.c has changed")
        for number, arguments in entries:
            _, _, *figures, flags = arguments.split(",")
            clock, *positions = map(evaluate, figures)
            if not re.search("INTERLACE|DBLCLK", flags) and clock * 1000 < 1 << 32:
                numbers = [clock * 1000, *lengths(positions[:4]), *lengths(positions[5:9])]
                yield " ".join(map(str, [standard, int(number, 0), sync_signs(flags), *numbers]))


def main(kernel: Path, folder: Path) -> None:
    drm = kernel / "drivers/gpu/drm"
    if not (drm / "panel/panel-simple.c").is_file():
        sys.exit(f"error: {kernel} is not a kernel tree")
    makefile = (kernel / "Makefile").read_text()
    version = ".".join(re.findall(r"^(?:VERSION|PATCHLEVEL) = (\d+)", makefile, re.M))
    panels = [row for path in sorted(drm.glob("panel/*.c")) for row in panel_rows(path)]
    panels.sort(key=lambda row: row.split()[0])
    standards = list(standard_rows((drm / "drm_edid.c").read_text()))

    for name, legend, rows in ("panels", PANELS, panels), ("standards", STANDARDS, standards):
        (folder / f"{name}.txt").write_text(
            "# SPDX-License-Identifier: GPL-2.0\n"
            f"# Written by scripts/serdes/tables.py from Linux {version}.\n"
            f"#\n{legend}" + "".join(f"{row}\n" for row in rows)
        )


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    main(
        Path(sys.argv[1]), Path(sys.argv[2] if sys.argv[2:] else Path(__file__).parent / "src/mode")
    )

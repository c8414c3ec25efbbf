# SPDX-License-Identifier: GPL-2.0
"""agree.py DRIVER_FOLDER... BINDING.yaml...

Prints each property or compatible that only the drivers, or only their bindings, know.
A driver names each in a C string, with GPIOs and supplies less their suffix.
"""

import importlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

# It has no type annotations.
yaml = importlib.import_module("yaml")

# The wrappers that read a property for whichever driver calls them.
WRAPPERS = {
    "Csi2::from_endpoint(": "clock-noncontinuous",
    "Power::get(": "powerdown",
    "Power::get_as_found(": "powerdown",
    "read_edge(": "pclk-sample",
    "read_mapping(": "data-mapping",
}
# The kernel's core reads these.
STRUCTURE = re.compile(r"compatible|reg|ports|port@\d|endpoint")
# These are in the core schemas, or in the binding of the device at the far end.
ELSEWHERE = {"interrupts-extended", "remote-endpoint", "ti,ds90cf388"}

STRING = r'\bc"([^"]+)"'
# A string that is a call's first argument, or follows the device, names a property...
ARGUMENT = rf"[\w>]\(\s*(?:dev,\s*)?{STRING}"
# ...unless the call is one of these.
OTHER_CALLS = r'(?:i2c::DeviceId::new|with_file)\(\s*c"[^"]+"'


def stem(name: str) -> str:
    return re.sub("-(gpios|supply)$", "", name)


def keys(schema: object, section: str) -> Iterator[str]:
    """Yields the keys of each such section, however deep."""
    if isinstance(schema, dict):
        yield from schema.get(section, {})
        schema = list(schema.values())
    if isinstance(schema, list):
        for item in schema:
            yield from keys(item, section)


def read_driver(folders: list[Path]) -> tuple[set[str], set[str]]:
    """Returns all the names in a driver, and those that are surely the devicetree's."""
    sources = (path.read_text() for folder in folders for path in folder.rglob("*.rs"))
    code = "".join(source.split("#[kunit_tests")[0] for source in sources)
    code = re.sub(OTHER_CALLS, "", re.sub(r"//.*", "", code))
    sure = set(map(stem, re.findall(ARGUMENT, code)))
    sure |= {name for call, name in WRAPPERS.items() if call in code}
    for supplies in re.findall(r"Power::get\w*\(([^)]*)", code):
        sure |= set(re.findall(STRING, supplies))
    return sure | set(re.findall(STRING, code)), sure


def main(*arguments: str) -> None:
    paths = list(map(Path, arguments))
    schemas = [yaml.safe_load(path.read_text()) for path in paths if not path.is_dir()]
    bound = set(map(stem, keys(schemas, "properties")))
    for schema in schemas:
        if rule := schema["properties"].get("compatible"):
            bound |= set(rule.get("enum") or [rule["const"]])
    patterns = [re.compile(text) for text in keys(schemas, "patternProperties")]
    names, sure = read_driver([path for path in paths if path.is_dir()])

    for name in sorted(bound - names):
        if not STRUCTURE.fullmatch(name):
            print(f"{name} is in the binding, but the driver does not read it")
    for pattern in patterns:
        if not any(map(pattern.search, names)):
            print(f"{pattern.pattern} is in the binding, but not in the driver")
    for name in sorted(sure - bound - ELSEWHERE):
        if not any(pattern.search(name) for pattern in patterns):
            print(f"{name} is read by the driver, but is not in the binding")


if __name__ == "__main__":
    main(*sys.argv[1:])

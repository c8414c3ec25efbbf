# SPDX-License-Identifier: GPL-2.0
"""merge_schemas.py KERNEL.json BINDINGS OUTPUT.json

Adds a folder of bindings to the kernel's processed schemas. The result is what
dt-mk-schema gives for both together, without processing the kernel's again.
"""

import importlib
import json
import sys
from pathlib import Path

# dtschema has no type annotations.
validator = importlib.import_module("dtschema.validator")


def main(kernel: str, bindings: str, output: str) -> None:
    merged = validator.DTValidator([kernel])
    version = merged.schemas.pop("version")
    merged.schemas = {
        name: schema for name, schema in merged.schemas.items() if not name.startswith("generated-")
    } | validator.process_schemas([bindings], core_schema=False)

    merged.make_property_type_cache()
    validator.make_compatible_schema(merged.schemas)
    Path(output).write_text(json.dumps(merged.schemas | {"version": version}))


if __name__ == "__main__":
    main(*sys.argv[1:])

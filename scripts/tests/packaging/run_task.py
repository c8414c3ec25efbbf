# SPDX-License-Identifier: GPL-2.0
"""Has BitBake read a layer and run one task of a recipe, with the stand-ins in this folder."""

import argparse
import importlib
import logging
import sys
from pathlib import Path
from types import ModuleType
from typing import Any

HERE = Path(__file__).resolve().parent

# The packaged BitBake lacks its hash server, which is imported but not used here.
for module in ("hashserv", "hashserv.client"):
    sys.modules[module] = ModuleType(module)
# BitBake has no type annotations.
bb: Any = importlib.import_module("bb")
for module in ("build", "data", "fetch2", "parse", "siggen"):
    importlib.import_module(f"bb.{module}")


def read_recipe(layer: Path, name: str, settings: list[str]) -> Any:
    """Returns the variables of that recipe, with what the layer appends to it."""
    data = bb.data.init()
    bb.parse.init_parser(data)
    data.setVar("BBPATH", str(HERE))
    data.setVar("LAYERDIR", str(layer))
    for file in (HERE / "bitbake.conf", layer / "conf/layer.conf"):
        data = bb.parse.handle(str(file), data)
    for setting in settings:
        data.setVar(*setting.split("=", 1))
    files = list(HERE.glob("*.bb"))
    for pattern in data.getVar("BBFILES").split():
        files += layer.glob(str(Path(pattern).relative_to(layer)))
    (recipe,) = (file for file in files if file.match(f"{name}_*.bb"))
    appends = (file for file in files if Path(f"{recipe}append").match(file.name.replace("%", "*")))
    data.setVar("__BBAPPEND", " ".join(map(str, appends)))
    data.setVar("__bbclasstype", "recipe")
    return bb.parse.handle(str(recipe), data)[""]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("layer", type=Path)
    parser.add_argument("recipe")
    parser.add_argument("action", help="a task, as in do_compile, or a variable to print")
    parser.add_argument("settings", nargs="*", metavar="VARIABLE=VALUE", help="as in local.conf")
    arguments = parser.parse_args()
    logging.getLogger("BitBake").addHandler(logging.StreamHandler())

    recipe = read_recipe(arguments.layer, arguments.recipe, arguments.settings)
    if not arguments.action.startswith("do_"):
        print(recipe.getVar(arguments.action) or "")
        return
    try:
        bb.build.exec_func(arguments.action, recipe)
    except bb.process.ExecutionError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()

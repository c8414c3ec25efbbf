# SPDX-License-Identifier: GPL-2.0
"""Gives rustdoc and rust-analyzer the crates of a module build, as Kbuild compiled them.

Kbuild does neither for crates outside the kernel's own directory that use one another.
"""

import argparse
import json
import os
import shlex
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

# Options of the compiler that rustdoc does not have or must not be given.
COMPILER_ONLY = ("--emit", "--remap-path", "-Zbinary_dep_depinfo")

# The libraries that are in no module.
INLINE_ONLY = ("kapi/backports/backports.o", "family/pins/pins.o")


@dataclass
class Crate:
    name: str
    root: Path
    environment: dict[str, str]
    options: list[str]

    def values(self, option: str) -> list[str]:
        pairs = zip(self.options, self.options[1:], strict=False)
        return [value for name, value in pairs if name == option]

    @property
    def is_library(self) -> bool:
        return any(option.startswith("--emit=metadata") for option in self.options)


def read_crate(build: Path, target: Path) -> Crate | None:
    """Reads the command that Kbuild saved for an object, if that was the Rust compiler."""
    saved = target.with_name(f".{target.name}.cmd").read_text().splitlines()[0]
    words = shlex.split(saved.partition(" := ")[2].partition(";")[0])
    if not words[-1].endswith(".rs"):
        return None
    compiler = next(at for at, word in enumerate(words) if "=" not in word)
    environment = dict(word.split("=", 1) for word in words[:compiler])
    environment["SERDES_OBJ"] = str(build / "drivers/serdes")
    return Crate(target.stem, (build / words[-1]).resolve(), environment, words[compiler + 1 : -1])


def read_crates(build: Path) -> list[Crate]:
    """Returns the crates of every module, each after those that it uses."""
    crates = [
        crate
        for module in (build / "modules.order").read_text().split()
        for target in (build / module).with_suffix(".mod").read_text().split()
        if (crate := read_crate(build, build / target))
    ]
    for target in INLINE_ONLY:
        if crate := read_crate(build, build / "drivers/serdes" / target):
            crates.append(crate)
    return sorted(crates, key=lambda crate: (not crate.is_library, len(crate.values("--extern"))))


def rustdoc(build: Path, output: Path) -> None:
    """Documents the libraries, and the drivers with their private items. A warning is an error."""
    failed = []
    for crate in read_crates(build):
        options = [option for option in crate.options if not option.startswith(COMPILER_ONLY)]
        options[options.index("--out-dir") + 1] = str(output)
        if not crate.is_library:
            options.append("--document-private-items")
        command = ["rustdoc", *options, "-Dwarnings", str(crate.root)]
        environment = os.environ | crate.environment | {"RUSTC_BOOTSTRAP": "1"}
        if subprocess.run(command, cwd=build, env=environment, check=False).returncode:
            failed.append(crate.name)
    if failed:
        sys.exit(f"error: rustdoc failed on {', '.join(failed)}")


def rust_analyzer(build: Path, output: Path) -> None:
    """Adds the crates to the kernel's own, which are on standard input."""
    project = json.load(sys.stdin)
    index = {}
    for position, entry in enumerate(project["crates"]):
        index[entry["display_name"]] = position
        entry["is_workspace_member"] = False
    kernel = project["crates"][index["kernel"]]

    for crate in read_crates(build):
        used = {name: name for name in ["core", *crate.values("--extern")] if "=" not in name}
        if any(name.startswith("kernel=") for name in crate.values("--extern")):
            used["kernel"] = "backports"
        folders = [str(crate.root.parent), crate.environment["SERDES_OBJ"]]
        project["crates"].append(
            {
                "display_name": crate.name,
                "root_module": str(crate.root),
                "is_workspace_member": True,
                "deps": [{"crate": index[real], "name": name} for name, real in used.items()],
                "cfg": kernel["cfg"] + crate.values("--cfg"),
                "edition": kernel["edition"],
                "env": crate.environment,
                "source": {"include_dirs": folders, "exclude_dirs": []},
            }
        )
        index[crate.name] = len(project["crates"]) - 1
    output.write_text(json.dumps(project, indent=1))


def main() -> None:
    actions = {"rustdoc": rustdoc, "rust-analyzer": rust_analyzer}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("action", choices=actions)
    parser.add_argument("build", type=Path, help="the output folder of a module build")
    parser.add_argument("output", type=Path)
    arguments = parser.parse_args()
    actions[arguments.action](arguments.build.resolve(), arguments.output.resolve())


if __name__ == "__main__":
    main()

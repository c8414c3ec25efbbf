# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# `make graft` and `make ungraft`, on the kernel's own copies of the files that they touch.
# `make matrix` builds and boots grafted kernels.

source "$(dirname "$0")/../lib.sh"

need python3
setup_source
tree="$SCRATCH/my kernel"

fresh_tree() {
	rm -rf "$tree"
	mkdir -p "$tree"
	(cd "$KERNEL_TREE" && cp --parents -t "$tree" Makefile drivers/{Kconfig,Makefile} \
		drivers/{media/i2c,gpu/drm/bridge}/Kconfig Documentation/subsystem-apis.rst samples/Kconfig \
		rust/kernel/lib.rs)
}

# Prints a digest of the tree's names, modes and contents, and of whatever else -printf is given.
state() {
	(cd "$tree" && { find . -printf "%p %m ${1:-}\n" && find . -type f -exec sha256sum {} +; } | sort | digest)
}

project() {
	make -C "$ROOT" "$1" KERNEL_SRC="$tree"
}

# refused WHAT ERE TARGET
refused() {
	local before
	before=$(state)
	check "$1 is refused" refuses "$2" project "$3"
	check "$1 leaves the tree as it was" equal "$(state)" "$before"
}

fresh_tree
pristine=$(state)
check "grafting works" project graft
for file in drivers/media/i2c/ds90ur910q/ds90ur910q.rs drivers/serdes/{Kconfig,.kunitconfig} \
	Documentation/serdes/index.rst Documentation/devicetree/bindings/display/bridge/ti,ds90c387r.yaml; do
	check "$file is there" cmp "$ROOT/$file" "$tree/$file"
done
check "Kconfig reads it, inside the drivers' menu" \
	equal "$(tail -n 2 "$tree/drivers/Kconfig" | xargs)" "source drivers/serdes/Kconfig endmenu"
check "the build descends into it" contains "$tree/drivers/Makefile" 'serdes/$'
check "the kernel's manual lists ours" contains "$tree/Documentation/subsystem-apis.rst" '^   serdes/index$'
check "the virtual board and cargo's files stay out" \
	equal "$(find "$tree" -name sim -o -name '*serdes-sim*' -o -name 'Cargo.*')" ""

grafted=$(state %T@)
check "grafting again works" project graft
check "and touches nothing" equal "$(state %T@)" "$grafted"

echo old >"$tree/drivers/serdes/gone.rs"
(cd "$tree" && sha256sum drivers/serdes/gone.rs >>drivers/serdes/.grafted)
check "grafting over an older release works" project graft
check "and removes a file that the project no longer has" test ! -e "$tree/drivers/serdes/gone.rs"

check "ungrafting works" project ungraft
check "and restores the tree exactly" equal "$(state)" "$pristine"

project graft >/dev/null
echo '// mine' >>"$tree/drivers/serdes/kapi/core/gpio.rs"
refused "grafting over an edit" 'gpio\.rs was edited' graft
refused "ungrafting an edit" 'gpio\.rs was edited' ungraft

fresh_tree
mkdir "$tree/drivers/serdes"
echo mine >"$tree/drivers/serdes/Kconfig"
refused "a foreign file in the way" 'Kconfig is not from this project' graft

# The manual is written after the drivers, so this fails with many files in place.
fresh_tree
ln -s /nonexistent "$tree/Documentation/serdes"
refused "a write that fails midway" 'the tree is unchanged' graft

fresh_tree
sed -i 's/^VERSION = .*/VERSION = 5/' "$tree/Makefile"
check "a kernel's version is not held against it" project graft

fresh_tree
rm -r "$tree/rust"
refused "a kernel without Rust" 'no Rust support' graft

rm "$tree/Makefile"
refused "a folder that is no kernel" 'not a Linux source tree' graft

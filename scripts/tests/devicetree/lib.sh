# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash source-path=SCRIPTDIR
#
# Devicetrees and schemas, for the tests and benchmarks of the bindings and of `serdes check`.

source "$(dirname "${BASH_SOURCE[0]}")/../lib.sh"

HERE=$ROOT/scripts/tests/devicetree
BINDINGS=$ROOT/Documentation/devicetree/bindings

# Sets SERDES to the host tool, freshly built.
setup_tool() {
	"$ROOT/scripts/tool.sh"
	# shellcheck disable=SC2034
	SERDES=$BUILD/bin/serdes
}

build_dtc() {
	make -C "$KERNEL_TREE" O="$PWD" ARCH=arm64 -j"$JOBS" allnoconfig
	make -C "$KERNEL_TREE" O="$PWD" ARCH=arm64 -j"$JOBS" CONFIG_DTC=y scripts_dtc
}

# Sets DTC to the kernel's own compiler, which its board files are written for.
setup_dtc() {
	setup_source
	need make gcc flex bison cpp device-tree-compiler=fdtoverlay
	DTC=$(cached "dtc-$(source_identity | digest)" step "Building dtc" build_dtc)/scripts/dtc/dtc
}

# compile_dts SOURCE OUTPUT [DTC_OPTION...]
compile_dts() {
	local includes=$KERNEL_TREE/scripts/dtc/include-prefixes
	cpp -nostdinc -undef -D__DTS__ -x assembler-with-cpp -I "$ROOT/dts" -I "$includes" "$1" |
		"$DTC" -I dts -O dtb -i "${1%/*}" -i "$includes" -o "$2" "${@:3}"
}

# base_of OVERLAY: prints the kernel's board file that it is for; nothing for the virtual board.
base_of() {
	sed -n "s,^// base: ,$KERNEL_TREE/,p" "$1"
}

# build_board OVERLAY STEM: writes STEM.base.dtb, STEM.dtbo, and the two merged as STEM.dtb.
build_board() {
	local base
	base=$(base_of "$1")
	if [[ -n $base ]]; then
		compile_dts "$base" "$2.base.dtb" -q -@ || return
	else
		[[ -e $SCRATCH/virt.dtb ]] || board_dtb "$KERNEL_TREE" none "$SCRATCH/virt.dtb"
		cp "$SCRATCH/virt.dtb" "$2.base.dtb"
	fi
	compile_dts "$1" "$2.dtbo" -q -@ && fdtoverlay -i "$2.base.dtb" -o "$2.dtb" "$2.dtbo"
}

compile_kernel_boards() {
	local source name
	find "$KERNEL_TREE/arch/arm64/boot/dts" -name '*.dts' | LC_ALL=C sort |
		awk -v every="$1" 'NR % every == 0' | while read -r source; do
		name=${source#*/boot/dts/}
		name=${name//\//-}
		# A few files named .dts are overlays.
		grep -q '^/plugin/;' "$source" || compile_dts "$source" "${name%.dts}.dtb" -q -@
	done
}

# kernel_boards N: prints a folder with every Nth of the kernel's arm64 boards, compiled.
kernel_boards() {
	cached "boards-$1-$(source_identity | digest)" \
		step "Compiling one in $1 of the kernel's boards" compile_kernel_boards "$1"
}

process_kernel_schemas() {
	dt-mk-schema --json --outfile schema.json "$KERNEL_TREE/Documentation/devicetree/bindings"
}

# Sets SCHEMA to the kernel's schemas and ours, processed. The kernel's take a minute, once.
setup_schemas() {
	local key kernel
	setup_source
	setup_python
	key=$({ source_identity && dt-mk-schema --version; } | digest)
	kernel=$(cached "schemas-$key" step "Processing the kernel's bindings" process_kernel_schemas)
	SCHEMA=$SCRATCH/schema.json
	python3 "$HERE/merge_schemas.py" "$kernel/schema.json" "$BINDINGS" "$SCHEMA" 2>"$SCHEMA.log"
}

# silent COMMAND...: COMMAND succeeds and prints nothing. Most devicetree tools only warn.
silent() {
	local output status=0
	output=$("$@" 2>&1) || status=$?
	printf '%s\n' "$output"
	[[ $status == 0 && -z $output ]]
}

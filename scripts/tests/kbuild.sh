# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# For tests that build the drivers against the kernel in KDIR, as its owner would.

# shellcheck disable=SC2034
CAMERA_MODULES=(ds90ur910q serdes_camera serdes_kapi serdes_kapi_v4l2)
# shellcheck disable=SC2034
DISPLAY_MODULES=(ds90c387r ds90cr2x6a ds99r10x serdes_kapi serdes_kapi_drm)

sorted() {
	printf '%s\n' "$@" | sort -u | xargs
}

# Prints the names of the modules below a folder.
modules_in() {
	find "$1" -name '*.ko' -printf '%f\n' | sed 's/\.ko$//' | sort | xargs
}

# quietly COMMAND...: COMMAND succeeds without a compiler's or modpost's warning. The warnings are
# repeated at the end, which is the part that a failed check shows.
quietly() {
	local output status=0
	output=$("$@" 2>&1) || status=$?
	printf '%s\n' "$output"
	((status == 0)) && ! grep -i 'warning[:[]' <<<"$output"
}

# install_drivers [VARIABLE=VALUE...]: builds the drivers and installs them below $SCRATCH/root.
install_drivers() {
	local make=(make -C "$ROOT" KDIR="$KDIR" LLVM="$LLVM" "$@")
	rm -rf "$SCRATCH/root"
	check "make modules builds without a warning" quietly "${make[@]}" modules
	check "make modules_install installs" "${make[@]}" modules_install INSTALL_MOD_PATH="$SCRATCH/root"
}

# Prints every module that an installed module needs directly, one a line.
needs() {
	/sbin/modinfo -F depends "$(find "$SCRATCH/root" -name "$1.ko")" | tr , '\n'
}

# After install_drivers: whatever the kernel calls itself, every command of the build is the same.
check_other_version() {
	local version output
	for version in 5.4 99.0; do
		output=$(make -C "$ROOT" modules KDIR="$KDIR" LLVM="$LLVM" \
			VERSION="${version%.*}" PATCHLEVEL="${version#*.}" 2>&1) || output+=$'\nerror'
		check "the kernel builds the same modules if its version is $version" \
			equal "$(grep -E 'DETECT|RUSTC|BINDGEN|lvds-serdes:|error|warning' <<<"$output")" ""
	done
	check "and no source asks for the version" fails grep -rE \
		'LINUX_VERSION|KERNEL_VERSION|PATCHLEVEL|KERNELRELEASE|KERNELVERSION' "$ROOT"/{drivers,Kbuild,scripts/kbuild}
}

# Both link on 32-bit Arm, but there they reach a stub in the kernel that panics.
wide_division() {
	"$(llvm_tool llvm-nm)" --undefined-only --demangle "$1" |
		grep -E '__aeabi_u?ldivmod|(fmt::(Display|Debug) for [iu](64|128)|<[iu](64|128) as core::fmt::(Display|Debug))' || true
}

# check_no_wide_division FOLDER, of 32-bit Arm modules.
check_no_wide_division() {
	local module
	while read -r module; do
		check "${module##*/} neither divides nor prints a 64-bit number" equal "$(wide_division "$module")" ""
	done < <(find "$1" -name '*.ko')
}

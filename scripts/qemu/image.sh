#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# image.sh DIR [KERNEL_BUILD [MODULES]]
#
# Puts what scripts/run.sh boots in DIR: Image, initramfs.cpio, and a link to the kernel's
# source. By default that is the board's kernel with freshly built modules; otherwise it is
# the given kernel build for GUEST_ARCH, with every module below the MODULES folder.

source "$(dirname "$0")/../setup/all.sh"

(($#)) || die "usage: $0 DIR [KERNEL_BUILD [MODULES]]"
image=$1

build_tools() {
	local source tool
	for source in "$ROOT"/scripts/guest/tools/*.c; do
		tool=$1/$(basename "$source" .c)
		[[ ! -e $tool || -n $(find "$source" "${source%/*}"/*.h -newer "$tool") ]] || continue
		"$(llvm_tool clang)" --target="$GUEST_TRIPLET" --sysroot="$GUEST/sysroot" \
			-fuse-ld=lld -O2 -Wall -Wextra -Werror -s -I"$GUEST/sysroot/usr/include/libdrm" \
			-D_FILE_OFFSET_BITS=64 -o "$tool" "$source" -Wl,--as-needed -ldrm
	done
}

setup_guest
if (($# > 1)); then
	setup_source
	setup_toolchain
	KDIR=$(realpath "$2")
	modules=${3:-}
else
	setup_kernel
	modules=$BUILD/modules
fi

tools=$BUILD/guest-tools/${GUEST##*/}
mkdir -p "$tools" "$image"
exec 8>"$tools.lock"
flock 8
(($# > 1)) || "$ROOT/scripts/build.sh" >&2
build_tools "$tools"

root=$(mktemp -d)
trap 'rm -rf "$root"' EXIT
release=$(<"$KDIR/include/config/kernel.release")
installed=$root/lib/modules/$release
mkdir -p "$root/bin" "$installed"
chmod 755 "$root"
cp "$tools"/* "$root/bin"
cp "$ROOT"/scripts/guest/{init,system.sh} "$root"
chmod +x "$root/init"

# modules.order names what the last build made, so a deleted module's leftovers stay out.
for folder in "$KDIR" ${modules:+"$modules"}; do
	[[ -f $folder/modules.order ]] || continue
	(cd "$folder" && sed 's/\.o$/.ko/' modules.order | xargs -r cp -t "$installed")
done
cp "$KDIR"/modules.builtin{,.modinfo} "$installed"
touch "$installed/modules.order"
/sbin/depmod -b "$root" "$release"

ln -sfn "$KDIR/arch/$GUEST_ARCH/boot/$GUEST_IMAGE" "$image/Image"
ln -sfn "$(realpath -e "$KDIR/source" 2>/dev/null || echo "$KDIR")" "$image/source"
{ cat "$GUEST/base.cpio" && archive "$root"; } >"$image/initramfs.cpio"

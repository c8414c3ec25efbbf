#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Writes the QEMU test image to build/image: all that scripts/image/run needs to boot the virtual
# board on a machine that has nothing else.

source "$(dirname "$0")/setup/all.sh"
source "$ROOT/scripts/qemu/console.sh"

mkdir -p "$BUILD"
work=$(mktemp -d "$BUILD/image.XXXXXX")
trap 'rm -rf "$work"' EXIT
new=$work/new root=$work/root
mkdir -p "$new/boards" "$root/project"

need_board
setup_pillow
use_image "$work/parts"

# The tests find the project at /src, as under scripts/run.sh.
project_files | tar -C "$ROOT" -cf - -T - | tar -C "$root/project" -xf -
"$PYTHON" "$ROOT/scripts/demo/picture.py" fit "$root/card.ppm"
cp "$ROOT/scripts/image/guest.sh" "$root/script"
# The kernel's command line carries them instead.
: >"$root/settings"
{ cat "$SERDES_IMAGE/initramfs.cpio" && archive "$root"; } >"$new/initramfs.cpio"
cp -L "$SERDES_IMAGE/Image" "$new/kernel"

board_dtb "$SERDES_IMAGE/source" none "$new/boards/none.dtb"
for board in "$ROOT"/dts/virt-*.dtso; do
	dtb=$new/boards/$(basename "$board" .dtso).dtb
	board_dtb "$SERDES_IMAGE/source" "$board" "$dtb"
	# The image has none of the kernel's SoC drivers.
	! grep -aqFf <(rig_drivers | awk '{ print $1 }') "$dtb" || rm "$dtb"
done

cat >"$new/settings" <<-END
	qemu='${QEMU[0]}'
	machine='${QEMU[*]:1}'
	cmdline='$(kernel_cmdline no)'
	fault='$KERNEL_FAULT'
END
install -m 755 "$ROOT/scripts/image/run" "$new"

# Only these are replaced, because a run from within the folder leaves its results there.
mkdir -p "$BUILD/image"
rm -rf "$BUILD/image/boards"
mv "$new"/* "$BUILD/image"
say "The image is $BUILD/image; copy the folder, and in it try ./run kunit, ./run demo or ./run"

#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# `make demo`, as a user runs it: with good files, with bad ones, and on a board that is wrong.

source "$(dirname "$0")/../lib.sh"

setup_pillow
"$PYTHON" "$ROOT/scripts/tests/harness/pictures.py" "$SCRATCH"

demo() {
	SERDES_BUILD=$SCRATCH/build make -s --no-print-directory -C "$ROOT" demo "$@" 2>&1 |
		tee "$SCRATCH/said"
}

said() {
	contains "$SCRATCH/said" "$1"
}

# With an empty cache, which must stay so.
refused_at_once() {
	SERDES_IMAGE='' SERDES_CACHE=$SCRATCH/cache fails demo IMAGE="$SCRATCH/$1" &&
		said "^error: .*$2" && equal "$(grep -vc '^make' "$SCRATCH/said")" 1 &&
		test ! -e "$SCRATCH/cache"
}

same_pixels() {
	"$PYTHON" -c 'import sys, PIL.Image
a, b = (PIL.Image.open(name) for name in sys.argv[1:])
sys.exit((a.size, a.tobytes()) != (b.size, b.tobytes()))' "$@"
}

echo 'P5 is not a picture' >"$SCRATCH/text.ppm"
echo 'not a picture' >"$SCRATCH/text.png"
: >"$SCRATCH/empty.png"
check "text is refused in one line" refused_at_once text.png 'not a PNG, JPEG or PPM'
check "so is text that starts like a PPM" refused_at_once text.ppm text.ppm
check "so is an empty file" refused_at_once empty.png 'not a PNG, JPEG or PPM'
check "so is a truncated one" refused_at_once 'half of sideways.jpg' truncated
check "so is a missing one" refused_at_once absent.png 'does not exist'
check "so is a folder" refused_at_once . 'not a readable file'

use_image "$SCRATCH/image"
results=$SCRATCH/build/demo
given="$SCRATCH/it's a \$picture.png"
mv "$SCRATCH/a full size.png" "$given"
check "the demo succeeds" demo IMAGE="$given"
check "the panel shows the picture" same_pixels "$given" "$results/panel.png"
check "the camera captures the picture" same_pixels "$given" "$results/camera.png"
check "the display's pipeline is printed" said 'bridge@38:ti,ds90c387r'
check "the camera's pipeline is printed" said 'entity.*ds90ur910q'

# from_connector OVERLAY: prints its nodes, without those that it adds to the virtual machine.
from_connector() {
	sed -n '/^&csi1 {/,$p' "$ROOT/dts/$1.dtso" | grep .
}

from_connector rpi4-ds90ur910q >"$SCRATCH/pi4"
check "virt-unicam has the Raspberry Pi 4's nodes" diff "$SCRATCH/pi4" <(from_connector virt-unicam)
check "the demo succeeds through the kernel's unicam" \
	demo IMAGE="$given" BOARD="$ROOT/dts/virt-unicam.dtso"
check "... which is in the pipeline" said '-> "unicam-image"'
check "... and captures the picture" same_pixels "$given" "$results/camera.png"

# spoilt BOARD_CHANGE: runs the demo, with its own picture, on the default board with a change.
spoilt() {
	printf '#include "virt-demo.dtso"\n%s\n' "$1" >"$SCRATCH/spoilt.dtso"
	fails demo BOARD="$SCRATCH/spoilt.dtso"
}

check "the demo fails if the panel samples on the wrong clock edge" \
	spoilt '&panel_part { falling-edge; };'
check "... because the panel's picture differs" said 'panel.png DIFFERS'
check "... while the camera's does not" same_pixels "$results/input.png" "$results/camera.png"
check "the demo fails if a chip is left powered down" \
	spoilt '&rx_part { pin-pwrdwn = <TIED_LOW>; };'
check "... because the panel's picture differs" said 'panel.png DIFFERS'

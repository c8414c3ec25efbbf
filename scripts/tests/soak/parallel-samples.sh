# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2086
#
# capture.sh converts each kind of format from a parallel bus, and selftest.sh knows the chains.
#
# board: none
# modules: serdes_sim serdes_camera
# cmdline: fw_devlink=permissive
# overlays: dts/virt-camera-ds99r.dtso scripts/tests/boards/good/parallel-*.dtso
# icount: yes
# leaks: no

. /src/scripts/tests/guest/parallel/lib.sh

# sample_gets WANTED.ppm [BITS]
sample_gets() {
	$SAMPLE got.ppm "$MEDIA" && picture same -b "${2:-8}" "$1" got.ppm
}

# Cells of 2x2 pixels lose nothing to a mosaic or to shared chroma. Each colour is in the middle of
# a range of 32, so that BT.601's rounding does not reach its top three bits.
cells() {
	printf 'P6\n4 2\n255\n'
	for _ in 1 2; do
		printf '\320\160\060\320\160\060\020\260\220\020\260\220'
	done
}

SELFTEST='sh /src/samples/serdes/selftest.sh -n'

chain parallel-wide
small
check "monochrome" sample_gets sent.ppm
cells >cells.ppm
sim_feed cells.ppm
sensor_sends VYUY8_2X8/4x2 30
check "YUV on eight lines" sample_gets cells.ppm 3
sensor_sends YUYV8_1X16/4x2
check "and on sixteen" sample_gets cells.ppm 3
check "which does not fit a PGM picture" refuses 'is in colour' $SAMPLE got.pgm "$MEDIA"
sensor_sends RGB565_1X16/4x2
check "RGB565" sample_gets cells.ppm 5
sensor_sends SGRBG12_1X12/4x2
check "Bayer" sample_gets cells.ppm
sensor_sends Y16_1X16/2x2
$SAMPLE got.pgm "$MEDIA" >/dev/null
# 77 * 208 + 150 * 112 + 29 * 48 = 0x85a0.
check "a PGM picture has all 16 bits" equal "$(tail -c 8 got.pgm | od -An -tx1 | xargs)" \
	'85 a0 85 a0 85 a0 85 a0'

sim_set cam-ser unkind slow-lock
check "selftest.sh names a DS99R pair that is slow to lock" prints 'slow-lock: unkind' $SELFTEST
sim_set cam-deser cable out
check "and fails one with no cable" refuses 'step lock: FAILED' $SELFTEST

chain parallel-link-any
subdev --set-subdev-fmt pad=0,code=0x100a,width=32,height=8 >/dev/null
check "it passes Camera Link" prints 'step capture: ok' $SELFTEST

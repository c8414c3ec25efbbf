# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# The subdevice's interface, its options, its power sequence and an upstream source.
#
# board: none
# modules: serdes_sim ds90ur910q
# overlays: dts/virt-camera-*.dtso scripts/tests/boards/good/camera-*.dtso

. /src/scripts/tests/guest/camera/lib.sh

board virt-camera-any-mode
check "v4l2-compliance on the subdevice" complies -u "$SUBDEV"
check "v4l2-compliance on the media device" complies -m "$(sim_media)"

board camera-small
check "the sample captures" /src/samples/serdes/capture.sh got.ppm "$(sim_media)" "$VIDEO"
check "what the camera sends" picture same sent.ppm got.ppm
check "the chip is off when idle" goes_off
check "and left alone" is_left_alone 1.5
log_mark
check "log_status" subdev --log-status
check "gives the mode as configured" log_has 'configured mode: 64x48 at 60 Hz, 25.2 MHz'
check "and the controls" log_has 'Pixel Rate: 25200000'
check "without waking the chip" sim_is des power off

sim_clear_events
check "a stream from cold" captures
goes_off
check "has supplies before PDB, and lanes quiet until the chip is set up" sim_order \
	'des pin-vdd 1' 'des pin-vddio 1' 'des pin-pdb 1' 'des lanes ulps' 'des lanes idle' \
	'des locked' 'csi start-end' 'csi stop-begin' 'des lanes ulps' 'csi stop-end'
check "with video by the end of the start" sim_order 'des lanes active' 'csi start-end'
check "and PDB before the supplies at the end" sim_order \
	'csi stop-begin' 'des pin-pdb 0' 'des pin-vddio 0' 'des pin-vdd 0'
check "the receiver was told of a continuous clock" sim_is csi clock continuous

echo 60000 >$DEVICE/power/autosuspend_delay_ms
captures >/dev/null
power_ups=$(sim_get des power-ups)
check "within the autosuspend delay the lanes are quiet" sim_is des lanes ulps
check "a second stream" captures
check "needs no power cycle" sim_is des power-ups "$power_ups"
echo 0 >$DEVICE/power/autosuspend_delay_ms

check "a register can be read while idle" prints '= 5fh' v4l2-dbg -d "$SUBDEV" -c subdev0 -g 0x30
check "which leaves the chip off" goes_off

# carries_as CODE: the source pad takes that name for its packets, and keeps it.
carries_as() {
	media-ctl -d "$(sim_media)" -V "\"ds90ur910q $CHIP\":1 [fmt:$1/64x48]" &&
		subdev --set-subdev-fmt pad=0,code=0x100a >/dev/null &&
		prints "FMT_$1" subdev --get-subdev-fmt 1
}

check "RGB888_1X24 is the first code" \
	equal "$(subdev --list-subdev-mbus-codes 1 | grep -o '[RGB]*888_1X24' | xargs)" \
	'RGB888_1X24 BGR888_1X24 RBG888_1X24'
for code in BGR888_1X24 RBG888_1X24 RGB888_1X24; do
	check "the source pad takes $code, whatever is then set on the sink" carries_as $code
done
check "the link frequency is six times the pixel clock" prints ' \(151200000 ' subdev --get-ctrl link_frequency

sim_param s_stream 1
check "a receiver that calls s_stream" start_stream
check "the straps rule where the devicetree is silent" registers_are 01=00 03=00 04=00 11=40
check "a register can be written" v4l2-dbg -d "$SUBDEV" -c subdev0 -s 0x12 0x05
check "and holds the value" registers_are 12=05
check "the mode cannot change under s_stream either" refuses busy set_mode 25200000 640 800 480 525

check "the pattern can be turned on in mid-stream" subdev --set-ctrl test_pattern=1
check "which changes the picture" wait_for has_lines 1 differs stream.log
check "and is sized from the timings" registers_are 1b=11 1c=0c 1d=2f 1e=03 1f=3f 20=1f
subdev --set-ctrl test_pattern=0
check "the camera is back once it is off" frames_flow
check "s_stream stops the stream" finish stream
check "and lets the chip go off" goes_off
sim_param s_stream 0

gives_a_frame() {
	refuses '^differs' captures && timeout 60 v4l2-ctl -d "$VIDEO" --stream-mmap=1 \
		--stream-count=1 --stream-to=frame.raw && equal "$(wc -c <frame.raw)" $((64 * 48 * 3))
}

subdev --set-ctrl test_pattern=1
sim_set des cable out
sim_set des pattern-needs-link no
check "the pattern is tried even with no signal" gives_a_frame
log_mark
check "a mode too large for the pattern is refused" fails set_mode 63000000 64 2100 48 500
check "with the limit" log_has 'limited to 2048x1024'
subdev --set-ctrl test_pattern=0
set_mode 63000000 64 2100 48 500 >/dev/null
check "and so is the pattern in such a mode" fails subdev --set-ctrl test_pattern=1

board camera-options
in_background stream stream "$VIDEO" sent.ppm
check "every option reaches its register" registers_are 01=2d 02=24 03=d0 04=87 11=81 12=34 13=12
check "the receiver was told of a non-continuous clock" sim_is csi clock non-continuous
finish stream

board camera-tied
check "with PDB tied high, the chip sleeps after probe" wait_for registers_are 01=02 19=03
i2cset -f -y 0 0x36 0x1b 0x31
check "whatever was left in it, it streams" captures
check "and sleeps again" wait_for registers_are 01=02 19=03
start_stream
check "unbinding in mid-stream" unbind_chip
check "leaves it asleep too" registers_are 01=02 19=03
finish stream >/dev/null

board virt-camera-source
MEDIA=$(sim_media)
check "an upstream subdevice is linked" \
	prints '<- "board:source":0 \[ENABLED,IMMUTABLE\]' media-ctl -d "$MEDIA" -p
check "v4l2-compliance with it" complies -m "$MEDIA"

board camera-source
MEDIA=$(sim_media)
log_mark
check "a source of another size is refused" refuses 'Broken pipe' captures
check "with both sizes" log_has 'sends 1024x768 .* set to 64x48'
media-ctl -d "$MEDIA" -V '"board:source":0 [fmt:RGB888_1X24/64x48]'
sim_clear_events
check "a source of the right size is captured" works
check "it starts after the chip is set up, and stops after the lanes" sim_order \
	'des lanes ulps' 'des lanes idle' 'source start' 'des lanes active' 'des lanes ulps' 'source stop'
sim_set source start-fails yes
check "a source that cannot start fails the stream" fails captures
check "and the chip goes off" goes_off
sim_set source start-fails no
sim_set des cable out
check "with no signal, the sample says so" \
	refuses 'no 64x48 RGB frame' env WAIT=4 /src/samples/serdes/capture.sh none.ppm
check "and writes nothing" test ! -e none.ppm
check "the source is stopped afterwards" wait_for sim_is source streaming no
check "a query does not hold a stopped source against the link" query_gives 64 48
in_background stream stream "$VIDEO" sent.ppm
in_background video watch "$VIDEO"
sim_set des cable in
check "a source that sends long after its start is captured" frames_flow
wait_for status_is lock high
check "with no event, which would make a client stop it again" fails contains video.log change
finish video
finish stream
check "a diagnostic starts the source" prints '^pass' diagnose bist 20
check "and stops it" sim_is source streaming no

start_stream
check "the source can be unbound in mid-stream" sim_unbind source
finish stream >/dev/null
check "the chip then goes off" goes_off
sim_bind source
media-ctl -d "$MEDIA" -V '"board:source":0 [fmt:RGB888_1X24/64x48]'
check "the source is linked again when it returns" start_stream
check "the chip can be unbound in mid-stream" unbind_chip
check "which stops the source" sim_is source streaming no
finish stream >/dev/null
bind_chip
check "and it finds the source again" works

log_mark
board virt-camera-no-bus
check "with no I2C, the probe has no remark" log_lacks ds90ur910q
check "and leaves the chip off" sim_is des power-ups 0
check "v4l2-compliance on that subdevice" complies -u "$SUBDEV"
check "its controls are those that need no register" \
	equal "$(subdev --list-ctrls | awk '$2 ~ /^0x/ { print $1 }' | xargs)" 'link_frequency pixel_rate'
check "so are its files" equal "$(cd "$DEBUG" && echo *)" 'bist status'
check "it goes off when idle" goes_off
echo 60000 >"$DEVICE/power/autosuspend_delay_ms"
sim_clear_events
check "the sample captures from it" /src/samples/serdes/capture.sh got.ppm "$(sim_media)"
check "what its camera sends" picture same sent.ppm got.ppm
check "with the supplies before PDB, which alone stops the lanes at the end" sim_order \
	'des pin-vddio 1' 'des pin-pdb 1' 'des locked' 'csi start-end' \
	'csi stop-begin' 'des pin-pdb 0' 'csi stop-end'
check "the supplies wait for the autosuspend" sim_is des pin-vdd 1
check "its receiver was told of a non-continuous clock" sim_is csi clock non-continuous

sim_param no_media Y
board camera-small
check "a receiver may have no media device" fails sim_media
check "and still capture" works

log_mark
sim_board /boards/camera-source.dtbo
check "a source cannot be linked there" wait_for log_has 'cannot link the source'
check "which fails no probe" find_nodes
check "but fails the stream" refuses 'STREAMON: Link has been severed' captures

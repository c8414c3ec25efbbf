# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# What the pin-only parts carry for a camera, what they refuse and what they tell a receiver, and a
# stream through a cable pull, system sleep and unbinding. The soaks have the long versions.
#
# board: none
# modules: serdes_sim serdes_camera
# cmdline: fw_devlink=permissive
# overlays: dts/virt-camera-link.dtso dts/virt-camera-ds99r.dtso scripts/tests/boards/good/parallel-*.dtso

. /src/scripts/tests/guest/parallel/lib.sh

# told LINE...: what the receiver had from get_mbus_config.
told() {
	state_has csi "$@"
}

# bus CODE SIZE: asks the last chip's pad 0 for that, and prints the name of the code that it takes.
bus() {
	subdev --set-subdev-fmt "pad=0,code=$1,width=${2%x*},height=${2#*x}" --get-subdev-fmt 1 |
		sed -n 's/.*(MEDIA_BUS_FMT_\(.*\))/\1/p'
}

# input_is STATUS: as VIDIOC_ENUMINPUT has it.
input_is() {
	prints "Status.*\\($1\\)" v4l2-ctl -d "$VIDEO" --list-inputs
}

too_fast_or_slow() {
	log_mark
	refuses 'STREAMON: Numerical result out of range' captures && log_has "$1" && chain_goes_off
}

chain virt-camera-link
check "Camera Link: the probe leaves the chip off" state_has cam-rx 'power-ups 0'
sim_camera >sent.ppm
check "the sample captures" $SAMPLE got.ppm "$MEDIA"
check "its RGB888" picture same sent.ppm got.ppm
check "the receiver is told of 24 lines, the rising edge and active-high enables" \
	told 'bus-width 24' 'edge rising' 'line-valid high' 'frame-valid high' 'clock-hz 25200000'
check "the devicetree's format stays" equal "$(bus 0x2001 32x8)" RGB888_1X24
check "v4l2-compliance" all_comply

chain parallel-link-any
sim_set camera format mono 12
sim_camera >sent.ppm
check "user space gives a camera's format" equal "$(bus 0x2013 32x8)" Y12_1X12
check "and gets its picture" captures
sim_set camera format mono 10
check "but not if the camera has another depth" is_spoilt
check "a clock of 67 MHz is refused" fails set_mode 67000000 32 800 8 525
check "one of 40 MHz is the pixel rate" prints 'pixel_rate: 40000000$' subdev --get-ctrl pixel_rate \
	--set-dv-bt-timings pixelclock=40000000,width=32,hs=768,height=8,vs=517
check "v4l2-compliance" all_comply

chain virt-camera-ds99r
printf 'P6\n2 1\n255\n\1\1\1\376\376\376' >stripes.ppm
sim_feed stripes.ppm
sim_clear_events
check "DS99R: the sample captures" $SAMPLE got.pgm "$MEDIA"
# od prints a line that repeats only once.
check "the sensor's picture" equal "$({ head -n 3 got.pgm && tail -c +16 got.pgm | od -An -tx2; } | xargs)" \
	'P5 640 480 255 fe01 fe01 fe01 fe01 fe01 fe01 fe01 fe01 *'
check "the sensor starts first, and each chip's outputs after its lock" sim_order 'sensor start' \
	'cam-ser pin-tpwdnb 1' 'cam-ser locked' 'cam-deser locked' 'csi start-end' 'csi stop-begin' \
	'cam-deser pin-ren 0' 'cam-ser pin-den 0' 'sensor stop' 'csi stop-end'
check "all goes off after it" chain_goes_off
check "the receiver is told the sensor's width and levels, and the DS99R102's edge" \
	told 'bus-width 10' 'edge rising' 'line-valid high' 'frame-valid low' 'clock-hz 25200000'
check "v4l2-compliance on the sensor and both chips" all_comply
small
check "ten bits come through" captures

for fault in 'edge rising/edge falling' 'frame-valid high/frame-valid low' \
	'line-valid low/line-valid high' 'lowest-line 1/lowest-line 0'; do
	sim_set camera "${fault%/*}"
	check "a sensor with ${fault%/*} gives a wrong picture" is_spoilt
	sim_set camera "${fault#*/}"
done

log_mark
check "twelve bits are not taken" equal "$(bus 0x2013 16x8)" Y10_1X10
check "for want of lines" log_has 'Y12_1X12 needs 12 data lines; bus-width is 10'
check "a link whose ends differ does not start" refuses 'STREAMON: Broken pipe' captures
sensor_sends Y10_1X10/32x8 90
check "the pixel rate is the sensor's" prints 'pixel_rate: 37800000$' subdev --get-ctrl pixel_rate
sensor_sends Y10_1X10/32x8 5
check "2.1 MHz is refused" too_fast_or_slow '2\.1 MHz is outside 3-40 MHz'
sensor_sends UYVY8_2X8/32x8 60
check "and so is YUV whose two clocks make 50.4 MHz" too_fast_or_slow '50\.4 MHz is outside 3-40 MHz'

small
sim_set cam-ser unkind clock-first static-straps
sim_set cam-deser unkind lock-bounces static-straps
start_stream
in_background watch watch "$SUBDEV"
check "the input has a signal" input_is ok
sim_set cam-deser cable out
check "pulling the cable raises an event" wait_for has_lines 1 change watch.log
check "and the input says why" input_is 'no signal'
sim_set cam-deser cable in
check "so does plugging it in" wait_for has_lines 2 change watch.log
check "and frames come back" frames_flow
finish watch

sim_set cam-ser suspend-cuts-supply yes
sim_set cam-deser suspend-cuts-supply yes
sim_clear_events
check "suspend in mid-stream" suspend_devices
check "frames flow afterwards" frames_flow
check "the chips were off meanwhile, and the serializer woke with a clock" sim_order \
	'cam-ser pin-tpwdnb 0' 'sensor start' 'cam-ser pin-tpwdnb 1'
check "a format cannot change under a stream" fails sensor_sends Y8_1X8/32x8
finish stream
check "all goes off after it" chain_goes_off
sim_set cam-ser unkind none
sim_set cam-deser unkind none

sim_set sensor start-fails yes
check "a sensor that does not start fails the stream" refuses VIDIOC_STREAMON captures
check "and leaves the chips off" chain_goes_off
sim_set sensor start-fails no
check "a stream, with TPWDNB failing" sweep cam-ser 'pin-fail tpwdnb' 1 chain_recovers

for device in board:sensor $SER; do
	check "$device is unbound in mid-stream, and comes back" rebinds "$device" "$device"
done

chain parallel-wide
small Y16_1X16
check "a shifted bus with the other edges and levels carries 16 bits" captures
check "as the receiver is told" \
	told 'bus-width 16' 'lowest-line 4' 'edge falling' 'line-valid low' 'frame-valid high' 'de low'
log_mark
check "RGB888 is not taken" equal "$(bus 0x100a 4x2)" Y16_1X16
check "for want of lines" log_has 'RGB888_1X24 needs 24 data lines; the DS99R102 carries at most 16'

chain parallel-ds90cr216a
small Y12_1X12
check "a DS90CR216A carries a sensor's twelve bits" chain_works
sensor_sends Y12_1X12/32x8 30
check "but not at 12.6 MHz" too_fast_or_slow '12\.6 MHz is outside 20-66 MHz'

# Like atmel-isi, which has no media device and makes no subdevice nodes.
chain virt-camera-ds99r
detach board:csi
sim_param forward Y
sim_param no_media Y
attach board:csi
wait_for sim_video
check "a receiver that knows only pad 0 has the sensor's frame interval, and sets its size" \
	prints 'Frames per second: 60' timeout 30 v4l2-ctl -d "$(sim_video)" --get-parm \
	--set-fmt-video width=32,height=8 --stream-mmap --stream-count 1 --stream-to frame.raw
check "and gets that frame" equal "$(wc -c <frame.raw) $(sim_get camera mode)" '256 32x8'

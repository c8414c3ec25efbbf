# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# The programs that people capture with get the exact picture, and outlive a cable pull. The sample
# gets it through the kernel's own parallel receiver and sensor drivers.
#
# board: scripts/tests/boards/rig/clients.dtso
# clients: yes
# leaks: no

. /src/scripts/tests/guest/receivers/lib.sh

# There is no helper to scan the plugins, and no need to compile ORC's code.
export GST_PLUGIN_SYSTEM_PATH=/usr/lib/aarch64-linux-gnu/gstreamer-1.0
export GST_REGISTRY_FORK=no ORC_CODE=backup

# exact FORMAT COMMAND...: the last frame that COMMAND writes to frames.raw is the camera's.
exact() {
	local format="$1"
	shift
	rm -f frames.raw
	timeout 300 "$@" && picture from-raw "$format" 64x48 frames.raw >got.ppm &&
		picture same sent.ppm got.ppm
}

captures() {
	check "yavta captures the picture from $1" exact bgr24 \
		yavta --format BGR24 --size 64x48 --capture=2 --file=frames.raw "$VIDEO"
	check "ffmpeg captures the picture from $1" exact rgb24 \
		ffmpeg -nostdin -hide_banner -f v4l2 -input_format bgr24 -video_size 64x48 -i "$VIDEO" \
		-frames:v 1 -pix_fmt rgb24 -f rawvideo frames.raw
	check "GStreamer captures the picture from $1" exact bgr24 \
		gst-launch-1.0 v4l2src device="$VIDEO" num-buffers=2 ! \
		video/x-raw,format=BGR,width=64,height=48 ! filesink location=frames.raw
}

# has_frames COUNT
has_frames() {
	[ -e frames.raw ] && at_most $(($1 * 64 * 48 * 3)) "$(wc -c <frames.raw)"
}

# The stand-in passes the chip's source change on, at which both programs restart their stream.
restarted_without_signal() {
	sim_order 'des unlocked' 'csi stop-end' 'csi start-end'
}

shows() {
	head -c $(($(wc -c <frames.raw) / 9216 * 9216)) frames.raw >whole.raw &&
		picture from-raw rgb24 64x48 whole.raw >got.ppm && picture same "$1" got.ppm
}

# outlives COMMAND...: it writes what the camera sends only after the cable has been out.
outlives() {
	local client status=0
	rm -f frames.raw
	sim_feed sent.ppm
	"$@" &
	client=$!
	wait_for 300 has_frames 2 && sim_clear_events && sim_set des cable out &&
		wait_for restarted_without_signal && sim_feed later.ppm && sim_set des cable in &&
		wait_for shows later.ppm || status=1
	kill $client || status=1
	wait $client
	sim_set des cable in
	return $status
}

picture make 64x48 >sent.ppm
picture make 64x48 2 >later.ppm
sim_feed sent.ppm
VIDEO=$(sim_video)
captures "the stand-in"
check "GStreamer outlives a cable pull" outlives gst-launch-1.0 v4l2src device="$VIDEO" ! \
	video/x-raw,format=RGB,width=64,height=48 ! filesink buffer-mode=unbuffered location=frames.raw
check "v4l2-ctl --stream-poll outlives a cable pull" outlives v4l2-ctl -d "$VIDEO" \
	--set-fmt-video=pixelformat=RGB3 --stream-mmap --stream-poll --stream-to=frames.raw

if use unicam; then
	sim_set camera-unicam mode 25200000 64 800 48 525
	sim_feed sent.ppm camera-unicam
	v4l2-ctl -d "$SUBDEV" --set-dv-bt-timings \
		pixelclock=25200000,width=64,hfp=592,hs=96,hbp=48,height=48,vfp=442,vs=2,vbp=33 >/dev/null
	VIDEO=$(media-ctl -d "$MEDIA" -e unicam-image)
	media-ctl -d "$MEDIA" -V "\"$ENTITY\":1 [fmt:$(bgr3_code "$VIDEO")/64x48 field:none]"
	captures unicam
else
	skip "the programs capture from unicam" "driver for $COMPATIBLE"
fi

media_of() {
	sim_node /dev "$PLATFORM"/*."$1"/media[0-9]*
}

# sample_gets NAME: from that chain of parallel.dtsi.
sample_gets() {
	sim_camera "camera-$1" >sent.ppm && /src/samples/serdes/capture.sh got.ppm "$(media_of "$1")" &&
		picture same sent.ppm got.ppm
}

if grep -qe dcmipp -e mt9m001 /rig/lacking; then
	skip "frames come through stm32-dcmipp" "driver for it or for the MT9M001"
	exit
fi
log_mark
check "stm32-dcmipp captures a Camera Link camera's picture" sample_gets link

# A mosaic keeps the whole of a picture with one colour.
printf 'P6\n1 1\n255\n\321\162\063' >colour.ppm
sim_feed colour.ppm camera-pair
sim_set camera-pair mode 24000000 48 800 32 525
media-ctl -d "$(media_of pair)" \
	-V "\"mt9m001 $(basename /sys/bus/i2c/drivers/mt9m001/*-005d)\":0 [fmt:SBGGR10_1X10/48x32]"
sim_clear_events
check "and mt9m001's, through a DS99R pair" sample_gets pair
check "the sensor starts before the serializer wakes, and stops after it" sim_order 'sensor start' \
	'ser-pair pin-tpwdnb 1' 'deser-pair locked' 'ser-pair pin-tpwdnb 0' 'sensor stop'
check "no driver has warned" no_warning

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# The driver under each of the manners that the stand-in borrows from the kernel's receivers.
#
# board: none
# modules: serdes_sim ds90ur910q
# overlays: scripts/tests/boards/good/camera-small.dtso
# leaks: no

. /src/scripts/tests/guest/camera/lib.sh

SAMPLE=/src/samples/serdes/capture.sh

# The stand-in refuses any other state of the lanes, but for off.
starts_from_lp11() {
	log_mark
	works && log_lacks 'not in LP-11' && sim_is csi clock continuous
}

works_as() {
	media-ctl -d "$(sim_media)" -V "\"ds90ur910q $CHIP\":1 [fmt:$1/64x48]" &&
		prints "FMT_$1" subdev --get-subdev-fmt 1 && works
}

check "a guest has no rig unless its board needs one" test ! -e /rig
check "and no GStreamer unless it asks" test ! -e /bin/gst-launch-1.0

board camera-small
check "the lanes are in LP-11 before a continuous clock starts" starts_from_lp11
sim_param pre_streamon N
check "also for a receiver that does not ask for that" starts_from_lp11
sim_param pre_streamon Y

for code in BGR888_1X24 RBG888_1X24 RGB888_1X24; do
	check "the picture is the same as $code" works_as $code
done
check "DV timings stay off the video node by default" \
	refuses 'Inappropriate ioctl' v4l2-ctl -d "$VIDEO" --get-dv-timings-cap

# Puts a v4l2-ctl first on the sample's PATH that has a receiver's one FOURCC, and FILE as its frame.
sample_with() {
	mkdir -p other
	cat >other/v4l2-ctl <<-END
		#!/bin/sh
		for last; do :; done
		case \$* in
		*--list-formats*) echo "[0]: '$1' (as it is)" ;;
		*--set-fmt-video*) printf 'Size : 64/48\\n Format : %s\\n Bytes per Line : $2\\n' "'$1'" ;;
		*) cat $3 >"\${last#*=}" ;;
		esac
	END
	chmod +x other/v4l2-ctl
	rm -f got.ppm
	PATH=$PWD/other:$PATH $SAMPLE got.ppm "$(sim_media)" && picture same noise.ppm got.ppm
}

picture make 64x48 >noise.ppm
picture to-raw xrgb32 noise.ppm >xrgb32.raw
picture to-raw rgb24 noise.ppm >rgb24.raw
check "the sample converts XR24" sample_with XR24 256 xrgb32.raw
check "and takes RGB3 if there is nothing else" sample_with RGB3 192 rgb24.raw
check "but refuses a receiver without RGB" refuses 'does not take 64x48 RGB888' \
	sample_with UYVY 128 rgb24.raw
check "and a video node that the chip does not lead to" refuses 'leads to /dev/null' \
	$SAMPLE got.ppm "$(sim_media)" /dev/null

video() {
	v4l2-ctl -d "$VIDEO" "$@"
}

# v4l2-ctl waits for the timings of an input that has them, and sets them.
streams_by_timings() {
	timeout 120 v4l2-ctl -d "$VIDEO" --stream-mmap --stream-count=1 --stream-to=frame.raw &&
		picture from-raw rgb24 "$1" frame.raw >got.ppm && picture same sent.ppm got.ppm
}

sim_param forward Y
board camera-small
check "a format can be tried with the receiver's own, unlocked state" \
	prints ': 64/48' video --try-fmt-video=width=640,height=480
check "and set with no state" prints ': 64/48' video --set-fmt-video=width=640,height=480 -V
check "the video node has the chip's timings" prints 'Active width: 64$' video --get-dv-timings
check "and its range" prints 'Maximum PClock: 65000000' video --get-dv-timings-cap
check "and its list" prints 'Active width' video --list-dv-timings
check "and its frame rate" prints '\(60/1\)' video --get-parm
check "a program that waits for timings captures" streams_by_timings 64x48
sim_set camera mode 12600000 32 800 24 525
sim_camera >sent.ppm
video --set-dv-bt-timings >/dev/null \
	pixelclock=12600000,width=32,hfp=0,hs=768,hbp=0,height=24,vfp=0,vs=501,vbp=0
check "timings that are set there reach the chip" streams_by_timings 32x24
check "and change the frame rate" prints '\(30/1\)' video --get-parm
check "the chip goes off afterwards" goes_off

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# Every mode is captured pixel for pixel by v4l2-ctl, and the rest are refused with a reason.
#
# board: none
# modules: serdes_sim ds90ur910q
# overlays: dts/virt-camera-*.dtso scripts/tests/boards/good/camera-*.dtso
# leaks: no

. /src/scripts/tests/guest/camera/lib.sh

# The rows of the datasheet's Table 7 from 10 MHz up: clock, width, total, height, total.
TABLE_7='24444000 800 840 480 485
38412000 1280 1320 480 485
23943360 640 784 480 509
39790080 800 1056 600 628
30412800 800 960 480 528
48660480 1280 1536 480 528
41057280 960 1152 540 594
61585920 1440 1728 540 594
47520000 1000 1200 600 660
25200000 640 800 480 525
64995840 1024 1344 768 806
57499200 1440 1584 550 605
33264000 800 1056 480 525
16632000 800 1056 480 525
32538240 1024 1076 480 504
16269120 1024 1076 480 504
35608320 1024 1124 480 528
17804160 1024 1124 480 528
57862200 1440 1594 550 605
28931100 1440 1594 550 605'

# grab WxH >A.ppm
grab() {
	timeout 120 v4l2-ctl -d "$VIDEO" --stream-mmap=1 --stream-count=1 --stream-to=frame.raw >&2 &&
		picture from-raw rgb24 "$1" frame.raw
}

# carries CLOCK WIDTH HTOTAL HEIGHT VTOTAL
carries() {
	sim_set camera mode "$@" && set_mode "$@" && grab "$2x$4" >got.ppm &&
		sim_camera >sent.ppm && picture same sent.ppm got.ppm && sim_is csi link-hz $(($1 * 6))
}

# refused ERE CLOCK WIDTH HTOTAL HEIGHT VTOTAL: with that reason, and the mode stays.
refused() {
	local reason="$1" before
	shift
	before=$(cat $DEBUG/status)
	log_mark
	refuses 'out of range' set_mode "$@" && log_has "$reason" &&
		equal "$(cat $DEBUG/status)" "$before"
}

# Prints the enumerated timings as TABLE_7 has them.
listed() {
	subdev --list-dv-timings | awk '
		/Active width/ { w = $3 } /Active height/ { h = $3 }
		/Total width/ { ht = $3 } /Total height/ { vt = $3 }
		/Pixelclock/ { print $2, w, ht, h, vt }'
}

board virt-camera-any-mode
check "it starts at 1024x768" prints 'Active width: 1024' subdev --get-dv-timings
check "the listed timings are Table 7's" equal "$(listed | sort)" "$(echo "$TABLE_7" | sort)"
check "the capabilities start at 10 MHz" prints 'Minimum PClock: 10000000' subdev --get-dv-timings-cap
check "and end at 75 MHz" prints 'Maximum PClock: 75000000' subdev --get-dv-timings-cap
check "a query gives the mode that was declared" query_gives 1024 768

# shellcheck disable=SC2086
while read -r mode; do
	check "Table 7: $mode" carries $mode </dev/null
done <<END
$TABLE_7
END
check "ti,csi-timing is obeyed where automatic timing should do too" prints 'manual timing' cat $DEBUG/status

check "75 MHz" carries 75000000 1280 1650 720 750
check "the pixel rate follows the mode" prints ': 75000000$' subdev --get-ctrl pixel_rate
check "so does the link frequency" prints ' \(450000000 ' subdev --get-ctrl link_frequency
check "which cannot be set" refuses 'denied' subdev --set-ctrl link_frequency=0
check "so does the sink pad" prints '1280/720' subdev --get-subdev-fmt 0
check "a format cannot change the size" \
	prints '1280/720' subdev --set-subdev-fmt pad=1,width=640,height=480 --get-subdev-fmt 1
check "10 MHz" carries 10000000 64 400 48 417
check "50 Hz" carries 27000000 64 864 48 625
check "a stream at 50 Hz" start_stream
check "has the devicetree's D-PHY timing" registers_are 11=42 14=11 15=93 16=9a 17=5c 18=9e
check "the mode cannot change under it" refuses 'busy' set_mode 25200000 64 800 48 525
check "nor can the format" refuses 'busy' subdev --set-subdev-fmt pad=0,code=0x1009
check "but it can be set again" set_mode 27000000 64 864 48 625
check "and the stream goes on" frames_flow
finish stream

check "just under 10 MHz is refused" refused '9.999999 MHz is outside' 9999999 64 400 48 417
check "just over 75 MHz is refused" refused '75.000001 MHz is outside' 75000001 1280 1650 720 750
check "too little blanking is refused" refused 'horizontal blanking is 2' 25200000 798 800 480 525
check "absurd timings are refused" refused 'size' 25200000 2000000000 2000000001 480 525
check "interlaced timings are refused" \
	refuses 'Invalid argument' subdev --set-dv-bt-timings interlaced=1

board camera-small
check "its capabilities end at 65 MHz" prints 'Maximum PClock: 65000000' subdev --get-dv-timings-cap
check "it carries 65 MHz" carries 65000000 64 1344 48 806
check "by automatic timing" prints 'automatic timing' cat $DEBUG/status
check "it refuses more, and says why" refused 'ti,csi-timing is needed' 65000001 64 1344 48 806
check "it refuses 50 Hz, and says why" refused 'ti,csi-timing is needed' 27000000 64 864 48 625

board virt-camera-18bit
grab 640x480 >got.ppm
check "it works from the devicetree alone" picture same -b 6 sent.ppm got.ppm
check "its sink pad is RGB666" prints 'RGB666_1X18' subdev --get-subdev-fmt 0
check "its source pad is RGB888" prints 'RGB888_1X24' subdev --get-subdev-fmt 1
check "link-frequencies limits the list" equal "$(listed | sort -u)" '25200000 640 800 480 525'
check "and what can be set" refused 'link-frequencies lacks' 64995840 1024 1344 768 806

# widens BYTES: the camera sends 0x00, 0x84 and 0xfc in every pixel, which must arrive as BYTES.
widens() {
	printf 'P6\n1 1\n255\n\000\204\374' >one.ppm && sim_feed one.ppm && grab "$1" >got.ppm &&
		equal "$(tail -c 3 got.ppm | od -An -tx1 | xargs)" "$2"
}

check "by default the top bits fill the low ones" widens 640x480 '00 86 ff'
board camera-strapped
check "zero-if-black, with the straps in charge" widens 64x48 '00 87 ff'
board camera-options
check "zero, with the other 18-bit serializer" widens 64x48 '00 84 fc'

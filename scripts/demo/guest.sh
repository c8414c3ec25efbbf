# SPDX-License-Identifier: GPL-2.0
# board: dts/virt-demo.dtso
# leaks: no
#
# The demo's half in the guest: /out/input.ppm to /out/panel.ppm and /out/camera.ppm.

. /src/scripts/guest/lib.sh
. /src/scripts/guest/sim.sh

display() {
	local card
	card=$(sim_card) || return
	kms-show -D "$card" /out/input.ppm cp "$SIM/panel/picture" /out/panel.ppm || return
	awk '/^bridge/ { bridge = $1 } /type:/ { type = $3 }
		/OF:/ { printf "- %s %s, %s\n", bridge, $2, type }' \
		/sys/kernel/debug/dri/"${card##*card}"/encoder-0/bridges
	modetest -M serdes-sim -c | awk '/connected/ { print "- connector: " $4 ", " $3 }
		/^  #[0-9]/ { printf "\tmode %s at %s Hz, pixel clock %s kHz\n", $2, $3, $12 }'
}

camera() {
	local media video chip
	# One of the kernel's own receivers is no child of the board, and has a subdevice to set up.
	if ! { media=$(sim_media) && video=$(sim_video); }; then
		media=/dev/media0 video=/dev/video0
		chip=$(media-ctl -d $media --print-topology | grep -Eo -m 1 'ds90ur910q [0-9a-f-]+') &&
			media-ctl -d $media -V "'$chip':1 [fmt:$(bgr3_code $video)/1024x768 field:none]" ||
			return
	fi
	sim_feed /out/input.ppm || return
	media-ctl -d "$media" --print-topology | sed -n '/^$/d; /\[dv\./d; /^- entity/,$p'
	v4l2-ctl -d "$video" --set-fmt-video=width=1024,height=768,pixelformat=BGR3 \
		--stream-mmap=2 --stream-count=1 --stream-to=frame.raw 2>v4l2.log
	picture from-raw bgr24 1024x768 frame.raw >/out/camera.ppm || ! cat v4l2.log
}

status=0
printf '\n== Display: KMS -> DS90C387R -> LVDS lanes -> DS90CR286A -> panel\n'
display || status=1
printf '\n== Camera: FPD-Link II -> DS90UR910Q -> CSI-2 packets -> v4l2-ctl\n'
camera || status=1
[ $status = 0 ] || cat /sys/kernel/debug/devices_deferred
exit $status

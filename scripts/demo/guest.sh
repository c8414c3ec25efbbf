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
	local video
	video=$(sim_video) || return
	sim_feed /out/input.ppm || return
	media-ctl -d "$(sim_media)" --print-topology | sed -n '/^$/d; /\[dv\./d; /^- entity/,$p'
	v4l2-ctl -d "$video" --set-fmt-video=width=1024,height=768,pixelformat=RGB3 \
		--stream-mmap=2 --stream-count=1 --stream-to=frame.raw 2>v4l2.log
	picture from-raw rgb24 1024x768 frame.raw >/out/camera.ppm || ! cat v4l2.log
}

status=0
printf '\n== Display: KMS -> DS90C387R -> LVDS lanes -> DS90CR286A -> panel\n'
display || status=1
printf '\n== Camera: FPD-Link II -> DS90UR910Q -> CSI-2 packets -> v4l2-ctl\n'
camera || status=1
[ $status = 0 ] || cat /sys/kernel/debug/devices_deferred
exit $status

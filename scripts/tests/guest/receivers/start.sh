# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# The kernel's own CSI-2 receivers start the chip, and program what it sends.
#
# board: scripts/tests/boards/rig/receivers.dtso
# leaks: no
# timeout: 900

. /src/scripts/tests/guest/receivers/lib.sh

SAMPLE=/src/samples/serdes/capture.sh

# Enables the links that the receiver leaves to user space, and sets RECEIVER to its entity.
link() {
	local sink=dma
	media-ctl -d "$MEDIA" -p >topology || return
	RECEIVER=$(sed -n "/^- entity .*: $ENTITY /,/^\$/s/.*-> \"\(.*\)\":0.*/\1/p" topology)
	case $NAME in
	unicam) sink=unicam-image ;;
	cfe) sink=rp1-cfe-csi2-ch0 ;;
	esac
	VIDEO=$(sed -n "/^- entity .*: $sink /,/^\$/s/.*device node name //p" topology)
	! grep -qF "<- \"$ENTITY\":1 []" topology ||
		media-ctl -d "$MEDIA" -l "\"$ENTITY\":1->\"$RECEIVER\":0[1]" || return
	[ "$NAME" = unicam ] || media-ctl -d "$MEDIA" -l "\"$RECEIVER\":1->\"$sink\":0[1]"
}

# start CODE|BGR3 WIDTH HEIGHT: media-ctl passes the format on to the receiver.
start() {
	local code="$1_1X24"
	[ "$1" != BGR3 ] || code=$(bgr3_code "$VIDEO")
	media-ctl -d "$MEDIA" -V "\"$ENTITY\":1 [fmt:$code/$2x$3 field:none]" || return
	if [ -e "$DMA" ]; then
		echo 1 >"$DMA/streaming"
	else
		v4l2-ctl -d "$VIDEO" --set-fmt-video="width=$2,height=$3,pixelformat=BGR3" \
			--stream-mmap=2 >client.log 2>&1 &
		client=$!
	fi && wait_for sends
}

stop() {
	if [ -e "$DMA" ]; then
		echo 0 >"$DMA/streaming"
	else
		kill "$client"
		wait "$client"
	fi
	programmed off && ! sends
}

sends() {
	sim_is "des-$NAME" data-lanes bursts
}

programmed() {
	local settings
	read -r settings <"$PLATFORM/board:csi-$NAME/settings" && equal "$settings" "$*"
}

to_xga() {
	sim_set "camera-$NAME" mode 65000000 1024 1344 768 806 &&
		v4l2-ctl -d "$SUBDEV" --set-dv-bt-timings \
			pixelclock=65000000,width=1024,hfp=24,hs=136,hbp=160,height=768,vfp=3,vs=6,vbp=29
}

# receiver NAME CODE SETTINGS [RATE_FIELD AT_VGA AT_XGA]
receiver() {
	use "$1" || { skip "$1 starts" "driver for $COMPATIBLE" && return; }
	log_mark
	check "$1 is linked to the chip" link
	check "$1 starts it as $2" start "$2" 100 48
	check "$1 is set to $3${4:+ $4=$5}" programmed "$3${4:+ $4=$5}"
	check "$1 stops it" stop
	if [ $# -gt 3 ]; then
		to_xga >/dev/null
		check "$1 starts it at 65 MHz" start "$2" 1024 768
		check "$1 follows with $4=$6" programmed "$3 $4=$6"
		check "$1 stops it again" stop
	fi
	check "$1 warns of nothing" no_warning
}

probes_are_quiet() {
	dmesg -r -s 1048576 | sed -n '/serdes_sim/,$p' | grep '^<[0-4]>' | grep -v ' taint' | grep .
	[ $? = 1 ]
}

check "every driver probes without a warning" probes_are_quiet

# The chip has two lanes, and RGB888 is data type 0x24. A lane carries 12 bits a pixel, so
# 302.4 Mb/s at 25.2 MHz and 780 Mb/s at 65 MHz. A receiver that filters by no type has no id.
#
# hsfreqrange numbers a range of rates, which each PHY does differently: 5 is 300 to 329 Mb/s
# on the RP1, 20 is around 300 on R-Car, 36 is 300 to 330 on the i.MX6, and 25 takes in 780 on
# all three. hs_settle counts steps of 45 Mb/s from 5. Cadence's PHY is told half the bit rate.
receiver unicam BGR3 'lanes=2 id=0x24'
receiver cfe BGR3 'lanes=2 id=0x24' hsfreqrange 5 25
receiver cdns RGB888 'lanes=2' hs_clk_rate 151200000 390000000
receiver rockchip RGB888 'lanes=2' hs_clk_rate 302400000 780000000
receiver imx93 RGB888 'lanes=2 id=0x24' hs_clk_rate 302400000 780000000
receiver csis BGR888 'lanes=2 id=0x24' hs_settle 6 17
receiver imx6 RGB888 'lanes=2' hsfreqrange 36 25
receiver rcar RGB888 'lanes=2 id=0x24' hsfreqrange 20 25

if use wrong; then
	link
	log_mark
	check "an i.MX93 refuses a continuous clock" fails start RGB888 100 48
	check "since the clock lane never stops" log_has 'not in stop state: 0x3,'
	check "which counts as a warning" fails no_warning
	check "and the chip goes off" wait_for sim_is des-wrong power off
else
	skip "an i.MX93 refuses a continuous clock" "driver for $COMPATIBLE"
fi

# Looks seldom, so as not to hold the sample up.
sends_soon() {
	sleep 1
	sends
}

# The sample is left waiting for a frame, since this model passes none.
sample_starts_cfe() {
	media-ctl -d "$MEDIA" --reset -V "\"$ENTITY\":1 [fmt:RGB888_1X24/1024x768]" || return
	WAIT=600 $SAMPLE none.ppm "$MEDIA" &
	wait_for 500 sends_soon &&
		prints "'BGR3'" v4l2-ctl -d "$(media-ctl -d "$MEDIA" -e rp1-cfe-csi2-ch0)" -V
}

if use cfe; then
	check "the sample links rp1-cfe, and finds the code that gives BGR3" sample_starts_cfe
	# shellcheck disable=SC2046
	kill $(pidof v4l2-ctl)
	wait
else
	skip "the sample sets rp1-cfe up" "driver for $COMPATIBLE"
fi

sample_is_exact() {
	rm -f got.ppm
	prints ' as BGR3$' $SAMPLE got.ppm "$MEDIA" && picture same sent.ppm got.ppm
}

more_frames() {
	[ "$(sim_get csi-unicam frames)" -gt $(($1 + 1)) ]
}

if use unicam; then
	log_mark
	picture make 100x48 >sent.ppm
	sim_feed sent.ppm camera-unicam
	check "the sample's picture from unicam is exact, with its lines padded" sample_is_exact
	link
	start BGR3 100 48
	sim_set des-unicam cable out
	frames=$(sim_get csi-unicam frames)
	sim_set des-unicam cable in
	check "unicam's frames resume after a cable pull" wait_for more_frames "$frames"
	stop >/dev/null 2>&1
else
	skip "frames come through unicam" "driver for $COMPATIBLE"
fi

if use strapped; then
	picture make 100x48 >sent.ppm
	sim_feed sent.ppm camera-strapped
	check "unicam's picture from a chip with no I2C is exact" sample_is_exact
else
	skip "frames come through unicam from a chip with no I2C" "driver for $COMPATIBLE"
fi

# R-Car gives up unless the lanes are in LP-11 soon after it has asked how they are driven.
if use waiting; then
	link
	sim_set des-waiting unkind slow-answer
	check "R-Car starts a chip with no I2C and a large capacitor on PDB" start RGB888 100 48
	check "and stops it" stop
else
	skip "R-Car starts a chip with no I2C" "driver for $COMPATIBLE"
fi

# rebinds CODE: in the order that the manual gives.
rebinds() {
	local driver
	driver=$(basename "$(readlink "$SOC/driver")")
	[ ! -e "$DMA" ] || unbind platform serdes-rig-dma "${DMA##*/}" || return
	unbind platform "$driver" "${SOC##*/}" && unbind i2c ds90ur910q "$CHIP" &&
		bind i2c ds90ur910q "$CHIP" && bind platform "$driver" "${SOC##*/}" || return
	[ ! -e "$DMA" ] || bind platform serdes-rig-dma "${DMA##*/}" || return
	sim_set "camera-$NAME" mode 25200000 100 800 48 525
	find_nodes && link && start "$1" 100 48 && stop
}

# These are the drivers that would not notice the chip going first.
for name in unicam:BGR3 cfe:BGR3 cdns:RGB888 rockchip:RGB888 csis:BGR888; do
	use "${name%:*}" || continue
	check "$NAME and then its chip can be unbound, and start again" rebinds "${name#*:}"
done

# unicam takes its subdevices' media device away before it tells them that it is leaving.
if use bist; then
	sh -c "echo 600000 >/sys/kernel/debug/serdes/$CHIP/bist" 2>/dev/null &
	check "a self test starts the source behind unicam" wait_for sim_is des-bist pin-bisten 1
	check "unicam can be unbound meanwhile" unbind platform unicam "${SOC##*/}"
	check "and then the chip" unbind i2c ds90ur910q "$CHIP"
	wait
	check "which is off" sim_is des-bist power off
else
	skip "unicam is unbound during a self test" "driver for $COMPATIBLE"
fi

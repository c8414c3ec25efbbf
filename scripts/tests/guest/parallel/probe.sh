# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# Which driver takes a pin-only part, the devicetrees that the camera's refuses, what it answers
# before there is a stream, and a receiver that is late with its media device.
#
# board: none
# modules: serdes_sim ds90cr2x6a ds99r10x serdes_camera
# cmdline: fw_devlink=permissive
# overlays: dts/virt-camera-ds99r.dtso scripts/tests/boards/bad/parallel-*.dtso scripts/tests/boards/good/parallel-remote.dtso

. /src/scripts/tests/guest/parallel/lib.sh

# rejects NAME DEVICE PART ERE
rejects() {
	log_mark
	sim_board "/boards/parallel-$1.dtbo" && wait_for log_has "serdes_camera $2: error -(22|EINVAL): .*$4" &&
		fails test -e "$PLATFORM/$2/driver" && state_has "$3" 'power-ups 0'
}

while read -r name device part message; do
	check "$name is rejected" rejects "$name" "$device" "$part" "$message"
done <<-END
	clock $RX cam-rx video-timing: pixel clock 80 MHz is outside 20-66 MHz
	edge $RX cam-rx pclk-sample is 0; it must be 1
	format $RX cam-rx RGB888_1X24 needs 24 data lines; bus-width is 12
	format-name $RX cam-rx ti,bus-format is GREY
	bt656 $DESER cam-deser bus-type is 6, but 5 at the serializer
	display $DESER cam-deser /$SER/ports/port@0/endpoint: .* has no bus-type
	driven $SER cam-ser ti,bus-format is for a camera with no driver
	frequency $SER cam-ser link-frequencies: pixel clock 48 MHz is outside 3-40 MHz
	loop $DESER cam-deser leads round in a loop
	polarity $DESER cam-deser vsync-active is 1, but 0 at the serializer
	width $DESER cam-deser bus-width is 24; the DS99R102 takes 8, 10, 12, 14 or 16
END

log_mark
chain parallel-remote
DEBUG=/sys/kernel/debug/serdes/$DESER
check "a node with a bus-type is the camera driver's" bound platform serdes_camera $DESER
check "and the display's driver, asked first, says nothing" log_lacks ds99r10x

check "a signal is found with no stream" prints 'Pixelclock: 12600000 ' subdev --query-dv-timings
check "the chip is off again afterwards" chain_goes_off
sim_set cam-deser cable out
check "its absence is found too" query_says 'Link has been severed'

in_background watch watch "$SUBDEV"
check "a subscriber keeps the chip awake" status_is state watching
sim_set cam-deser cable in
check "and hears of the cable" wait_for has_lines 1 change watch.log
check "system sleep" suspend_devices
check "is followed by watching again" wait_for status_is lock high
sim_set cam-deser cable out
check "and by events" wait_for has_lines 2 change watch.log

log_mark
check "other timings than the devicetree's are refused" fails set_mode 12600000 64 800 8 525
check "with the reason" log_has 'video-timing fixes the timings'

detach $DESER
check "unbinding turns the chip off under a subscriber" state_has cam-deser 'pin-rpwdnb 0'
finish watch >/dev/null
# That frees the old subdevice, which would keep its node from going with the overlay.
attach $DESER

chain virt-camera-ds99r
detach board:csi
detach board:sensor
sim_param late_media Y
attach board:csi
attach board:sensor
check "a receiver may get its media device between the chips and the sensor" find_chain
small
check "and the chain is linked all the same" chain_works

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# Cameras outside Linux's control: no signal, a polled LOCK, unbinding and system sleep.
#
# board: none
# modules: serdes_sim serdes_camera
# cmdline: fw_devlink=permissive
# overlays: dts/virt-camera-ds99r.dtso scripts/tests/boards/good/parallel-*.dtso

. /src/scripts/tests/guest/parallel/lib.sh

chain parallel-remote
sim_camera >sent.ppm
sim_set cam-deser cable out
log_mark
in_background stream stream "$VIDEO" sent.ppm
check "a stream starts without a signal, and says so" log_has 'no signal'
in_background watch watch "$SUBDEV"
sim_set cam-deser cable in
check "a LOCK that cannot interrupt raises the event" wait_for has_lines 1 change watch.log
check "and the picture comes" frames_flow
check "unbind with the node open and subscribed" detach $DESER
check "every request on it is refused" wait_for contains watch.log '^gone'
check "closing it is harmless" finish watch
finish stream >/dev/null
# That frees the old subdevice, whose device would keep its node from going with the overlay.
check "the modules can be removed" rmmod serdes_camera serdes_kapi_v4l2
sim_board
modprobe serdes_camera

chain parallel-link-any
sim_camera >sent.ppm
subdev --set-subdev-fmt pad=1,code=0x100a,width=32,height=8 >/dev/null
sim_set cam-rx suspend-cuts-supply yes
start_stream
sim_set cam-rx cable out
check "Camera Link: suspend in mid-stream, with the cable out" suspend_devices
sim_set cam-rx cable in
check "frames flow afterwards" frames_flow
check "unbind in mid-stream" detach $RX
check "leaves the chip off" chain_goes_off
finish stream >/dev/null || true

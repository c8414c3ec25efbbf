# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2086
# board: scripts/tests/boards/odd/camera-sample.dtso
#
# The sample sensor, which uses the lower floor alone.

. /src/scripts/tests/guest/camera/lib.sh

SAMPLE='platform serdes_sensor_sample board:sensor'
VIDEO=/dev/video0 SUBDEV=/dev/v4l-subdev0

check "the sample binds by its alias" wait_for bound $SAMPLE
wait_for test -e $SUBDEV
check "it uses nothing of wire" fails grep -E '_R[A-Za-z0-9_]*_4wire' /lib/modules/*/serdes_sensor_sample.ko
check "v4l2-compliance on the media device" complies -m "$(sim_media)"
check "it has no DV timings" refuses 'Inappropriate ioctl' subdev --verbose --get-dv-timings
check "and no test pattern" fails subdev --get-ctrl test_pattern
check "it has a link frequency" prints ' \(389975040 ' subdev --get-ctrl link_frequency
sim_camera >sent.ppm
check "its picture is captured" start_stream
check "it is unbound in mid-stream" unbind $SAMPLE
check "which turns it off" sim_is des power off
finish stream >/dev/null
check "and binds again" bind $SAMPLE

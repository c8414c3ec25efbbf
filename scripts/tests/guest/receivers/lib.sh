# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2034
#
# For the tests on the boards of scripts/tests/boards/rig to source.

. /src/scripts/guest/lib.sh
. /src/scripts/guest/sim.sh

PLATFORM=/sys/bus/platform/devices

# use NAME: points the other functions at that chain. Fails if the kernel lacks its driver.
use() {
	local node
	NAME=$1
	set -- "$PLATFORM"/*."$NAME"
	SOC=$1 DMA=$PLATFORM/soc:dma-$NAME
	node=$(readlink "$SOC/of_node")
	CHIP=${node##*@}-0036
	[ ! -e "$PLATFORM/deserializer-$NAME" ] || CHIP=deserializer-$NAME
	ENTITY="ds90ur910q $CHIP"
	COMPATIBLE=$(tr -d '\0' <"$SOC/of_node/compatible")
	! grep -qxF "$COMPATIBLE" /rig/lacking || return
	find_nodes
}

find_nodes() {
	local owner="$SOC"
	[ ! -e "$DMA" ] || owner=$DMA
	set -- "$owner"/media[0-9]*
	MEDIA=/dev/${1##*/}
	set -- /sys/bus/*/devices/"$CHIP"/video4linux/*
	SUBDEV=/dev/${1##*/}
}

# Fails, and shows them, if the kernel has logged a warning or worse since log_mark.
no_warning() {
	! dmesg -r -s 1048576 | awk '
		/\] run: mark$/ { n = 0 }
		/^<[0-4]>/ && !/\] run: / { line[n++] = $0 }
		END { for (i = 0; i < n; i++) print line[i] }' | grep .
}

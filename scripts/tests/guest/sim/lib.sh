# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2086,SC2154
#
# Sweeps of the unkind readings, to source after the camera's or the display's lib.sh.
#
# A trial is a function that takes the parts' readings, as PART=NAME,NAME, and succeeds if the
# picture is right under them.

# follow PART=NAME,NAME...
follow() {
	local choice IFS=' ,'
	for choice; do
		sim_set "${choice%%=*}" unkind ${choice#*=} || return
	done
}

# cleanly COMMAND...: it succeeds, and no model complains.
cleanly() {
	local before after
	read -r before <$SIM/violations
	"$@" || return
	read -r after <$SIM/violations
	equal "$after" "$before" || ! log_show | grep 'model violation' | tail -n 3
}

# together BOARD TRIAL PART...
together() {
	local board="$1" trial="$2" part all=''
	shift 2
	for part; do
		all="$all $part=all"
	done
	check "$board: every reading at once" cleanly $trial $all
}

# each_alone BOARD TRIAL PART...
each_alone() {
	local board="$1" trial="$2" part reading readings
	shift 2
	for part; do
		readings=$(sim_get $part readings) || check "$part has readings" false
		for reading in $readings; do
			check "$board: $part alone with $reading" cleanly $trial $part=$reading
		done
		follow $part=none
	done
}

# at_random TRIAL PART...: each reading has an even chance.
at_random() {
	local trial="$1" part reading choices=''
	shift
	for part; do
		choices="$choices $part="
		for reading in $(sim_get $part readings); do
			random 2
			[ $random = 0 ] || choices="$choices$reading,"
		done
		case $choices in
		*=) choices=${choices}none ;;
		esac
	done
	echo "$choices"
	cleanly $trial $choices
}

# The first frame after a probe is right.
camera_trial() {
	! bound $BUS ds90ur910q $CHIP || unbind_chip
	follow "$@" && bind_chip && captures
}

# The first modeset after a probe brings the picture. A slow link may take until after it.
display_trial() {
	local choice
	stop
	for choice; do
		device_of ${choice%%=*}
		! bound $device || unbind $device
		follow "$choice" && bind $device || return
	done
	start && wait_for 5 lit && stop
}

device_of() {
	case $1 in
	tx) device=$TX ;;
	rx) device=$RX ;;
	ser) device=$SER ;;
	deser) device=$DESER ;;
	esac
}

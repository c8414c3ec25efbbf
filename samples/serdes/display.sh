#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# display.sh [DRIVER [SECONDS]]
#
# Shows modetest's colour bars on the first connected display of a DRM driver, and prints what the
# bridges have to say meanwhile. It needs root, debugfs, and nothing else driving that display.
#
# On the virtual board: make run SCRIPT=samples/serdes/display.sh

driver=${1:-serdes-sim}
seconds=${2:-3}

# A connector's line is: ID, encoder, status, name. Its preferred mode comes first, as "#0 NAME".
pipe=$(modetest -M "$driver" -c | awk '
	/^[0-9]/ { connector = $3 == "connected" ? $1 : "" }
	connector && $1 == "#0" { print connector ":" $2; exit }')
if [ -z "$pipe" ]; then
	echo "$0: $driver has no connected display with a usable mode; dmesg may say why" >&2
	exit 1
fi

# modetest keeps the picture up for as long as its input is open.
folder=$(mktemp -d) && mkfifo "$folder/input" || exit
modetest -M "$driver" -s "$pipe" <"$folder/input" &
exec 3>"$folder/input"
rm -r "$folder"

tries=200
until grep -qs '^state: enabled' /sys/kernel/debug/serdes/*/status; do
	if [ $((tries -= 1)) = 0 ]; then
		echo "$0: no bridge came on; dmesg may say why" >&2
		exit 1
	fi
	sleep 0.1
done
sleep "$seconds"

for file in /sys/kernel/debug/serdes/*/status; do
	if grep -q '^pixel-clock:' "$file"; then
		printf '\n%s\n' "$file"
		cat "$file"
	fi
done

exec 3>&-
wait $!

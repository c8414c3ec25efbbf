#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# Captures one frame from a DS90UR910Q as a PPM picture, with v4l-utils.
#
# Usage: capture.sh OUTPUT.ppm [MEDIA [VIDEO]]
#
# The devices are /dev/media0 and /dev/video0 unless they are given. A receiver with subdevices of
# its own needs their formats set with media-ctl first.

set -eu

die() {
	echo "${0##*/}: $*" >&2
	exit 1
}

if [ $# -lt 1 ] || [ $# -gt 3 ]; then
	die "usage: ${0##*/} OUTPUT.ppm [MEDIA [VIDEO]]"
fi
output=$1 media=${2:-/dev/media0} video=${3:-/dev/video0}

entity=$(media-ctl -d "$media" --print-topology | grep -Eo -m 1 'ds90ur910q [0-9]+-[0-9a-f]+') ||
	die "$media has no DS90UR910Q"

# The chip cannot measure the video. This is the size that the devicetree or DV timings gave it.
size=$(media-ctl -d "$media" --get-v4l2 "'$entity':1" | sed -n 's,.*fmt:[^/]*/\([0-9x]*\).*,\1,p')
width=${size%x*} height=${size#*x}

raw=$(mktemp)
trap 'rm -f "$raw"' EXIT
v4l2-ctl -d "$video" --set-fmt-video="width=$width,height=$height,pixelformat=RGB3" \
	--stream-mmap --stream-count=1 --stream-to="$raw" || true
[ "$(wc -c <"$raw")" -eq $((width * height * 3)) ] ||
	die "no ${size} RGB frame came from $video; the kernel's log may say why"

{
	printf 'P6\n%s %s\n255\n' "$width" "$height"
	cat "$raw"
} >"$output"
echo "$output: $size from $entity"

#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# Captures one frame from a DS90UR910Q as a PPM picture, with v4l-utils.
#
# Usage: [WAIT=SECONDS] capture.sh OUTPUT.ppm [MEDIA [VIDEO]]
#
# MEDIA is /dev/media0 unless it is given, and VIDEO the video node that is nearest to the chip.
# The links and formats between the two are set up here. It waits 30 seconds for the frame.

set -eu

die() {
	echo "${0##*/}: $*" >&2
	exit 1
}

# Prints the links from the chip to the video node, as SOURCE|PAD|SINK|PAD|FLAGS|SINK'S NODE.
find_path() {
	media-ctl -d "$media" --print-topology | awk -v video="$video" '
		/^- entity / {
			entity = $0
			sub(/^- entity [0-9]+: /, "", entity)
			sub(/ \([0-9]+ pad.*/, "", entity)
			if (!last && entity ~ /^ds90ur910q/)
				queue[++last] = entity
		}
		/device node name/ { node[entity] = $NF }
		$1 ~ /^pad[0-9]+:$/ { pad = substr($1, 4) + 0 }
		$1 == "->" {
			split($0, part, "\"")
			from[++links] = entity
			to[links] = part[2]
			text[links] = entity "|" pad "|" part[2] "|" substr(part[3], 2) + 0 "|" $NF
		}
		END {
			for (next_up = 1; next_up <= last; next_up++) {
				at = queue[next_up]
				if (video ? node[at] == video : node[at] ~ /video[0-9]+$/) {
					printf "%s", path[at]
					exit
				}
				for (i = 1; i <= links; i++) {
					if (from[i] != at || to[i] in path)
						continue
					path[to[i]] = path[at] text[i] "|" node[to[i]] "\n"
					queue[++last] = to[i]
				}
			}
		}'
}

# format_of ENTITY PAD: prints CODE/SIZE.
format_of() {
	media-ctl -d "$media" --get-v4l2 "\"$1\":$2" | sed -n 's,.*fmt:\([^/]*/[0-9x]*\).*,\1,p'
}

# set_format ENTITY PAD CODE/SIZE: fails unless the pad takes it.
set_format() {
	media-ctl -d "$media" --set-v4l2 "\"$1\":$2 [fmt:$3 field:none]" &&
		[ "$(format_of "$1" "$2")" = "$3" ]
}

# route CODE: passes that bus code down the path, and prints the video node's formats for it.
route() {
	set_format "$chip" "$chip_pad" "$1/$size" || return
	echo "$path" | while IFS='|' read -r source source_pad sink sink_pad flags node; do
		case $flags in
		*ENABLED*) ;;
		*) media-ctl -d "$media" --links "\"$source\":$source_pad->\"$sink\":${sink_pad}[1]" ;;
		esac || exit
		format=$(format_of "$source" "$source_pad")
		if [ "$node" != "$video" ]; then
			set_format "$sink" "$sink_pad" "$format" || exit
		else
			code=$(media-ctl --known-mbus-fmts | awk -v name="${format%/*}" '$1 == name { print $2 }')
			v4l2-ctl -d "$video" --list-formats "$code" | sed -n "s/.*\]: '\(....\)'.*/\1/p" | xargs
		fi
	done
}

# Routes a bus code that the receiver takes, and prints the pixel format to ask for.
#
# CSI-2 sends blue first. Drivers disagree on the bus code for that, and some call the bytes RGB3
# under one code and BGR3 under another without moving them. So RGB3 is trusted first only from a
# receiver that offers both orders under one code, and otherwise last.
choose_format() {
	fallback=''
	for code in RGB888_1X24 BGR888_1X24 RBG888_1X24; do
		formats=$(route $code) || continue
		case $formats in
		*RGB3*BGR3* | *BGR3*RGB3*) echo RGB3 && return ;;
		*BGR3*) echo BGR3 && return ;;
		*XR24*) echo XR24 && return ;;
		*RGB3*) fallback=${fallback:-$code} ;;
		esac
	done
	[ -n "$fallback" ] && route "$fallback" >/dev/null && echo RGB3
}

# to_rgb BYTES RED GREEN BLUE: drops each line's padding, given a pixel's size and layout.
to_rgb() {
	od -An -v -tu1 -w"$stride" -N $((stride * height)) "$raw" |
		LC_ALL=C awk -v end=$((width * $1)) -v step="$1" -v r="$2" -v g="$3" -v b="$4" '{
			for (i = 1; i <= end; i += step)
				printf "%c%c%c", $(i + r), $(i + g), $(i + b)
		}'
}

if [ $# -lt 1 ] || [ $# -gt 3 ]; then
	die "usage: [WAIT=SECONDS] ${0##*/} OUTPUT.ppm [MEDIA [VIDEO]]"
fi
output=$1 media=${2:-/dev/media0} video=${3:+$(readlink -f "$3")} wait=${WAIT:-30}
case $wait in
0* | *[!0-9]*) die "WAIT=$wait is not a number of seconds" ;;
esac

path=$(find_path)
[ -n "$path" ] || die "$media has no DS90UR910Q that leads to ${3:-a video node}"
chip=${path%%|*} chip_pad=$(echo "$path" | sed -n '1s/^[^|]*|\([0-9]*\).*/\1/p') video=${path##*|}

# The chip cannot measure the video. This is the size that the devicetree or DV timings gave it.
size=$(format_of "$chip" "$chip_pad")
size=${size#*/}
width=${size%x*} height=${size#*x}

fourcc=$(choose_format) || die "the way from $chip to $video is busy, or does not take $size RGB888"
got=$(v4l2-ctl -d "$video" --get-fmt-video \
	--set-fmt-video="width=$width,height=$height,pixelformat=$fourcc,field=none")
stride=$(echo "$got" | awk '/Bytes per Line/ { print $NF; exit }')
case $got in
*": $width/$height"[!0-9]*"'$fourcc'"*) ;;
*) die "$video does not capture $size as $fourcc" ;;
esac

raw=$(mktemp) rgb=$(mktemp)
trap 'rm -f "$raw" "$rgb"' EXIT
timeout "$wait" v4l2-ctl -d "$video" --stream-mmap --stream-count=1 --stream-to="$raw" || true
[ "$(wc -c <"$raw")" -ge $((stride * height)) ] ||
	die "no $size RGB frame came from $video; the kernel's log may say why"

case $fourcc,$stride in
RGB3,$((width * 3))) head -c $((stride * height)) "$raw" ;;
RGB3,*) to_rgb 3 0 1 2 ;;
BGR3,*) to_rgb 3 2 1 0 ;;
XR24,*) to_rgb 4 2 1 0 ;;
esac >"$rgb"
[ "$(wc -c <"$rgb")" -eq $((width * height * 3)) ] ||
	die "this od and awk cannot convert $fourcc; they need od -w, and a %c that prints zero bytes"

{
	printf 'P6\n%s %s\n255\n' "$width" "$height"
	cat "$rgb"
} >"$output"
echo "$output: $size from $chip, through $video as $fourcc"

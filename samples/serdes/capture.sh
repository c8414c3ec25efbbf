#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# Captures one frame from a DS90UR910Q, DS90CR286A, DS90CR216A or DS99R102, with v4l-utils.
#
# Usage: [WAIT=SECONDS] capture.sh OUTPUT.ppm|OUTPUT.pgm [MEDIA [VIDEO]]
#
# MEDIA is /dev/media0 unless it is given, and VIDEO the video node that is nearest to the chip.
# The links and formats between the two are set up here. It waits 30 seconds for the frame.
#
# A parallel bus keeps the format of its sensor, or else of its first chip. A PPM picture has eight
# bits a colour; a PGM one has a monochrome or Bayer camera's samples as they are.

set -eu

die() {
	echo "${0##*/}: $*" >&2
	exit 1
}

# Prints the chip's name, and the links to the video node as SOURCE|PAD|SINK|PAD|FLAGS|SINK'S NODE.
# They begin at a DS90UR910Q, or where a parallel bus does.
find_path() {
	media-ctl -d "$media" --print-topology | awk -v video="$video" '
		/^- entity / {
			entity = $0
			sub(/^- entity [0-9]+: /, "", entity)
			sub(/ \([0-9]+ pad.*/, "", entity)
			if ((video || !last) && entity ~ /^(ds90ur910q|ds90cr2[18]6a|ds99r102)/)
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
		function way_to(sink, chips,    i) {
			if (sink !~ /^(ds90cr2[18]6a|ds99r10[12])/ || chips > links)
				return ""
			for (i = 1; i <= links; i++)
				if (to[i] == sink)
					return way_to(from[i], chips + 1) text[i] "|" node[sink] "\n"
			return ""
		}
		END {
			for (i = 1; i <= last; i++)
				path[queue[i]] = queue[i] "\n" way_to(queue[i], 0)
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

# route [CODE]: passes that or the present code down the path, and prints the video node's formats.
route() {
	[ $# = 0 ] || set_format "$first" "$first_pad" "$1/$size" || return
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

# Routes a CSI-2 bus code that the receiver takes, and prints the pixel format to ask for.
#
# CSI-2 sends blue first. Drivers disagree on the bus code for that, and some call the bytes RGB3
# under one code and BGR3 under another without moving them. So RGB3 is trusted first only from a
# receiver that offers both orders under one code, and otherwise last.
choose_csi2_format() {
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

# Prints the pixel formats that hold a parallel bus's samples, the plainest first.
formats_for() {
	case $1 in
	Y8_*) echo GREY ;;
	Y1?_*) echo "${1%_*}" ;;
	SBGGR8_*) echo BA81 ;;
	SGRBG10_* | SGRBG12_*) echo "BA$bits" ;;
	SBGGR16_*) echo BYR2 ;;
	S????8_*) echo "$1" | cut -c 2-5 ;;
	S????1?_*) echo "$1" | cut -c 2,3,6,7 ;;
	[UVY][UVY][UVY][UVY]8_*) echo "${1%8_*} YUYV UYVY YVYU VYUY" ;;
	RGB565_*) echo RGBP RGBR ;;
	RGB888_1X24) echo RGB3 BGR3 XR24 ;;
	esac
}

choose_parallel_format() {
	formats=$(route) || return
	for fourcc in $(formats_for "$bus"); do
		case " $formats " in
		*" $fourcc "*) printf '%-4s\n' "$fourcc" && return ;;
		esac
	done
	return 1
}

# convert PROGRAM [NAME=VALUE...]: runs awk on a line of bytes for each row of the frame.
convert() {
	program=$1
	shift
	od -An -v -tu1 -w"$stride" -N $((stride * height)) "$raw" |
		LC_ALL=C awk -v width="$width" -v bits="$bits" '
			function top(x) {
				return bits == 8 ? $(x + 1) + 0 : int(($(2 * x + 1) + 256 * $(2 * x + 2)) / step)
			}
			BEGIN { for (step = 1; bits <= 16 && extra++ < bits - 8;) step *= 2 }
		'"$program" "$@" -
}

# The programs are awk's.
# shellcheck disable=SC2016
{
	# Each line's padding is dropped. A pixel has `size` bytes, with its colours at r, g and b.
	PACKED='{
		for (i = 1; i <= width * size; i += size)
			printf "%c%c%c", $(i + r), $(i + g), $(i + b)
	}'
	GREY='{ for (x = 0; x < width; x++) { v = top(x); printf "%c%c%c", v, v, v } }'
	SAMPLES='{
		for (i = 1; i <= width; i++)
			if (bits == 8) printf "%c", $i + 0; else printf "%c%c", $(2 * i) + 0, $(2 * i - 1) + 0
	}'
	# The four pixels of a cell share its red, its first green and its blue.
	MOSAIC='function colour(name, x,    at) {
		at = index(order, name) - 1
		return sample[int(at / 2), x + at % 2]
	}
	function row(    x, left) {
		for (x = 0; x < width; x++) {
			if (x % 2 == 0 && x + 1 < width) left = x
			printf "%c%c%c", colour("R", left), colour("G", left), colour("B", left)
		}
	}
	{ for (x = 0; x < width; x++) sample[(NR - 1) % 2, x] = top(x) }
	NR % 2 == 0 { row(); row() }
	END { if (NR % 2) row() }'
	# BT.601, with limited range.
	YUV='function byte(value) { return value < 0 ? 0 : value > 255 ? 255 : int(value + 0.5) }
	{
		for (x = 0; x < width; x++) {
			pair = 2 * (x - x % 2)
			y = 1.164 * ($(2 * x + index(order, "Y")) - 16)
			u = $(pair + index(order, "U")) - 128
			v = $(pair + index(order, "V")) - 128
			printf "%c%c%c", byte(y + 1.596 * v), byte(y - 0.392 * u - 0.813 * v), byte(y + 2.017 * u)
		}
	}'
	RGB565='{
		for (x = 0; x < width; x++) {
			v = 256 * $(2 * x + high) + $(2 * x + 3 - high)
			printf "%c%c%c", int(v / 2048) * 8, int(v / 32) % 64 * 4, v % 32 * 8
		}
	}'
}

to_rgb() {
	case $fourcc,$stride in
	RGB3,$((width * 3))) head -c $((stride * height)) "$raw" ;;
	RGB3,*) convert "$PACKED" size=3 r=0 g=1 b=2 ;;
	BGR3,*) convert "$PACKED" size=3 r=2 g=1 b=0 ;;
	XR24,*) convert "$PACKED" size=4 r=2 g=1 b=0 ;;
	RGBP,*) convert "$RGB565" high=2 ;;
	RGBR,*) convert "$RGB565" high=1 ;;
	GREY,* | Y1*) convert "$GREY" ;;
	[UVY]*) convert "$YUV" order="$fourcc" ;;
	*) convert "$MOSAIC" order="${bus#S}" ;;
	esac
}

if [ $# -lt 1 ] || [ $# -gt 3 ]; then
	die "usage: [WAIT=SECONDS] ${0##*/} OUTPUT.ppm|OUTPUT.pgm [MEDIA [VIDEO]]"
fi
output=$1 media=${2:-/dev/media0} video=${3:+$(readlink -f "$3")} wait=${WAIT:-30}
case $wait in
0* | *[!0-9]*) die "WAIT=$wait is not a number of seconds" ;;
esac

path=$(find_path)
[ -n "$path" ] || die "$media has no deserializer that leads to ${3:-a video node}"
chip=$(echo "$path" | head -n 1) path=$(echo "$path" | tail -n +2)
first=${path%%|*} first_pad=${path#*|} video=${path##*|}
first_pad=${first_pad%%|*}

# No chip can measure the video. This is what the sensor, the devicetree or user space has said.
size=$(format_of "$first" "$first_pad")
bus=${size%/*} size=${size#*/}
width=${size%x*} height=${size#*x}
bits=${bus%%_*}
bits=${bits##*[A-Z]}

case $chip in
ds90ur910q*) bus=RGB888 kind=RGB choose=choose_csi2_format ;;
*) kind=$bus choose=choose_parallel_format ;;
esac
case $output,$bus in
*.pgm,Y[0-9]* | *.pgm,S*) magic=P5 most=$(((1 << bits) - 1)) pixel=$(((bits + 7) / 8)) ;;
*.pgm,*) die "$bus is in colour, and does not fit a PGM picture" ;;
*) magic=P6 most=255 pixel=3 ;;
esac

fourcc=$($choose) || die "the way from $first to $video is busy, or does not take $size $bus"
got=$(v4l2-ctl -d "$video" --get-fmt-video \
	--set-fmt-video="width=$width,height=$height,pixelformat=$fourcc,field=none")
stride=$(echo "$got" | awk '/Bytes per Line/ { print $NF; exit }')
case $got in
*": $width/$height"[!0-9]*"'$fourcc'"*) ;;
*) die "$video does not capture $size as $fourcc" ;;
esac

raw=$(mktemp) pixels=$(mktemp)
trap 'rm -f "$raw" "$pixels"' EXIT
timeout "$wait" v4l2-ctl -d "$video" --stream-mmap --stream-count=1 --stream-to="$raw" || true
[ "$(wc -c <"$raw")" -ge $((stride * height)) ] ||
	die "no $size $kind frame came from $video; the kernel's log may say why"

case $magic,$bits,$stride in
P5,8,"$width") head -c $((stride * height)) "$raw" ;;
P5,*) convert "$SAMPLES" ;;
*) to_rgb ;;
esac >"$pixels"
[ "$(wc -c <"$pixels")" -eq $((width * height * pixel)) ] ||
	die "this od and awk cannot convert $fourcc; they need od -w, and a %c that prints zero bytes"

{
	printf '%s\n%s %s\n%s\n' $magic "$width" "$height" $most
	cat "$pixels"
} >"$output"
echo "$output: $size from $chip, through $video as ${fourcc% }"

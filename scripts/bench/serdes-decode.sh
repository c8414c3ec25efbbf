#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Measures `serdes decode`: its memory and its time on a VCD of 1 GB, its speed on lane files
# against the first release, and its hints. It counts CPU time, so that other load matters little.

source "$(dirname "$0")/../tests/devicetree/lib.sh"

RELEASE=a250011

setup_tool
need git time=/usr/bin/time
cd "$SCRATCH" || exit

build_release() {
	has_git || die "the first release is built from the history, so this needs a git clone"
	git -C "$ROOT" archive "$RELEASE" scripts/serdes drivers/serdes/wire | tar -x
	cargo install --locked --path scripts/serdes --root . --target-dir "$BUILD/cargo-released"
}

# measure TOOL FILE: prints the milliseconds of CPU and the peak kB, and leaves the report in `said`.
measure() {
	LC_ALL=C /usr/bin/time -o used -f '%U %S %M' "$1" decode --format jeida-24 "$2" -o out.ppm >said
	awk '{ print int(($1 + $2) * 1000 + 0.5), $3 }' used
}

# vcd FRAMES: the dump of so many frames, each of which starts 10 ms after the last.
vcd() {
	local frame
	cat header.vcd
	for ((frame = 0; frame < $1; frame++)); do
		tr @ "$frame" <frame.vcd
	done
}

awk 'BEGIN {
	print "P3 800 600 255"
	for (y = 0; y < 600; y++)
		for (x = 0; x < 800; x++)
			print int(x / 4 + rand() * 32), int(y / 3 + rand() * 32), int((x + y) / 7 + rand() * 32)
}' >in.ppm
"$SERDES" encode --format jeida-24 --mode 800x600@60 in.ppm -o frame.csv
"$SERDES" decode --format jeida-24 frame.csv -o wanted.ppm >/dev/null

# Single wires are the most work for each byte.
awk -F, -v clocks=$(($(wc -l <frame.csv) - 1)) 'NR == 1 {
	print "$timescale 1 ps $end" >"header.vcd"
	for (lane = 1; lane <= NF; lane++)
		print "$var wire 1 net" lane, $lane, "$end" >"header.vcd"
	print "$enddefinitions $end" >"header.vcd"
	next
} {
	for (bit = 1; bit <= 7; bit++) {
		changes = ""
		for (lane = 1; lane <= NF; lane++) {
			level = substr($lane, bit, 1) "net" lane "\n"
			if (level != last[lane])
				changes = changes (last[lane] = level)
		}
		if (changes != "")
			printf "#100@%010.0f\n%s", bits * 1e10 / (7 * clocks), changes
		bits++
	}
}' frame.csv >frame.vcd

megabytes=$(($(wc -c <frame.vcd) / 1000000))
read -r short _ < <(vcd 1 | measure "$SERDES" -)
read -r long memory < <(vcd 10 | measure "$SERDES" -)
echo "VCD: $megabytes MB in $short ms; $((10 * megabytes)) MB in $long ms and $memory kB"
check "the long dump has 1 GB" at_most 1000 $((10 * megabytes))
check "it is decoded" contains said '^800x600, 10 frames, 0 violations$'
check "the picture is right" cmp out.ppm wanted.ppm
check "that takes under 100 MB" at_most "$memory" $((100000000 / 1024 - 1))
check "ten times the input takes at most eleven times as long" at_most "$long" $((11 * short))

released=$(cached "serdes-$RELEASE" step "Building the first release" build_release)/bin/serdes
cp frame.csv lanes.csv
for frames in 1 10; do
	for _ in 1 2 3; do
		measure "$released" lanes.csv >>"then-$frames"
		measure "$SERDES" lanes.csv >>"now-$frames"
	done
	read -r before _ < <(sort -n "then-$frames")
	read -r now _ < <(sort -n "now-$frames")
	echo "lane file: $(($(wc -c <lanes.csv) / 1000000)) MB in $now ms; $before ms in the first release"
	check "$frames frames are decoded" contains said "^800x600, $frames frames?, 0 violations$"
	check "they take no longer than in the first release" at_most "$now" "$before"
	for _ in {1..9}; do
		((frames > 1)) || tail -n +2 frame.csv >>lanes.csv
	done
done

# The rules were tuned on lower seeds. If they are ever tuned on these, take others.
hints() {
	SERDES_SEED=2000000 SERDES_ROUNDS=5000 cargo_in scripts/serdes test --release --locked --quiet -- \
		hints:: a_sound_camera --nocapture --test-threads 1 &>hints.log
}
check "no hint is false" hints
grep -o '[0-9]* captures with.*' hints.log

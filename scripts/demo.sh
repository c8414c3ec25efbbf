#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# demo.sh [PICTURE]
#
# Sends a picture down the display path and up the camera path of the default board (or BOARD),
# saves both results in build/demo, and fails unless they equal it.

source "$(dirname "$0")/setup/all.sh"

# By its first bytes, so that a wrong file is refused before anything is installed.
is_picture() {
	[[ $(od -An -N4 -tx1 <"$1" | tr -d ' ') =~ ^(89504e47|ffd8ff|503[1-6](0a|0d|09|20|23)) ]]
}

picture() {
	"$PYTHON" "$ROOT/scripts/demo/picture.py" -- "$@"
}

given=${1:-}
given=${given/#\~\//$HOME/}
if [[ -n $given ]]; then
	[[ -e $given ]] || die "$given does not exist"
	[[ -f $given && -r $given ]] || die "$given is not a readable file"
	is_picture "$given" || die "$given is not a PNG, JPEG or PPM picture"
fi

setup_pillow
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
picture fit "$work/input.ppm" ${given:+"$given"}

# The picture may be the last run's result, so that goes only now.
out=$BUILD/demo
mkdir -p "$BUILD"
exec 7>"$out.lock"
flock 7
rm -rf "$out"
mkdir "$out"
cp "$work/input.ppm" "$out"
picture convert "$out/input.png" "$out/input.ppm"

status=0
"$ROOT/scripts/run.sh" -b "${BOARD:-}" -o "$out" "$ROOT/scripts/demo/guest.sh" || status=$?

echo
for name in panel camera; do
	[[ -s $out/$name.ppm ]] || { status=1 && continue; }
	picture convert "$out/$name.png" "$out/$name.ppm"
	verdict="equals the input, pixel for pixel"
	cmp -s "$out/input.ppm" "$out/$name.ppm" || verdict="DIFFERS from the input" status=1
	echo "${out#"$PWD/"}/$name.png $verdict"
done
rm -f "$out"/*.ppm
((status == 0)) || die "the demo failed"

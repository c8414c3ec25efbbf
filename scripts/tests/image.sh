# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# For tests that use the image of `make image` as somebody who was sent a copy would.

COPY="$SCRATCH/a copy, elsewhere"

# Makes the image, and leaves nothing of it but COPY. $SCRATCH/bin gets all that it may run.
copy_image() {
	local tool
	setup_pillow
	use_image "$SCRATCH/parts"
	check "make image works" env SERDES_BUILD="$SCRATCH/build" make -C "$ROOT" image
	cp -RP "$SCRATCH/build/image" "$COPY"
	rm -rf "$SCRATCH/build"
	check "it links to nothing outside" equal "$(find "$COPY" -type l)" ""
	mkdir "$SCRATCH/bin"
	for tool in "${QEMU[0]}" cat dirname grep mkdir mv rm sed sleep; do
		ln -s "$(type -P "$tool")" "$SCRATCH/bin"
	done
}

# run [VARIABLE=VALUE...] ./run ARGUMENT..., with its output in $SCRATCH/said too.
run() {
	env -i -C "$COPY" PATH="$SCRATCH/bin" TIMEOUT=3000 "$@" | tee "$SCRATCH/said"
}

# The PNG files are whole, by their checksums, and show the demo's test card.
shows_card() {
	"$PYTHON" "$ROOT/scripts/demo/picture.py" fit "$SCRATCH/card.ppm"
	"$PYTHON" -c 'import sys, PIL.Image
card = PIL.Image.open(sys.argv[1])
for name in sys.argv[2:]:
    PIL.Image.open(name).verify()
    picture = PIL.Image.open(name)
    assert (picture.size, picture.tobytes()) == (card.size, card.tobytes()), name' "$SCRATCH/card.ppm" "$@"
}

check_image_demo() {
	check "./run demo succeeds" run ./run demo
	check "... and writes both pictures" shows_card "$COPY"/out/{input,panel,camera}.png
}

check_image_kunit() {
	local last
	setup_source
	check "./run kunit succeeds" run ./run kunit
	last=$(tail -n 1 "$SCRATCH/said")
	check "... and ends with its count" prints '^[1-9][0-9]* passed, 0 failed$' echo "$last"
	check "... which kunit.py parse arrives at too" prints "Ran ${last%% *} tests: passed: ${last%% *}$" \
		env -C "$SCRATCH" "$PYTHON" -B "$KERNEL_TREE/tools/testing/kunit/kunit.py" parse "$SCRATCH/said"
}

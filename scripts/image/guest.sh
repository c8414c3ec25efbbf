# SPDX-License-Identifier: GPL-2.0
# shellcheck disable=SC2154
#
# The test image's half in the guest. `job` comes from the kernel's command line.

demo() {
	local name verdict status=0
	cp /card.ppm /out/input.ppm && ppm-to-png /card.ppm >/out/input.png || return
	sh /src/scripts/demo/guest.sh || status=1
	echo
	for name in panel camera; do
		ppm-to-png "/out/$name.ppm" >"$name.png" || { status=1 && continue; }
		cp "$name.png" /out || status=1
		verdict="equals the input, pixel for pixel"
		cmp -s /card.ppm "/out/$name.ppm" || verdict="DIFFERS from the input" status=1
		echo "$name.png $verdict"
	done
	rm -f /out/input.ppm /out/panel.ppm /out/camera.ppm
	return $status
}

case $job in
kunit) sh /src/scripts/tests/guest/kunit.sh ;;
demo) demo ;;
input) sh /out/input.sh ;;
*) false ;;
esac >/out/output.log 2>&1

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# GStreamer, ffmpeg and yavta for the guest, which only a script with `# clients: yes` gets.

CLIENT_PACKAGES=(yavta gstreamer1.0-tools gstreamer1.0-plugins-good
	libgstreamer1.0-0 libgstreamer-plugins-base1.0-0 liborc-0.4-0t64 libgudev-1.0-0
	libglib2.0-0t64 libatomic1 libblkid1 libffi8 libmount1 libpcre2-8-0 libselinux1
	libdw1t64 libelf1t64 libunwind8 libbz2-1.0 liblzma5 libzstd1 zlib1g)
# Debian's ffmpeg loads some two hundred libraries. This wheel holds a static one.
CLIENT_FFMPEG=imageio-ffmpeg==0.6.0

build_clients() {
	local package program plugins=usr/lib/aarch64-linux-gnu/gstreamer-1.0
	private_apt "$PWD/apt" "$GUEST_SUITE" arm64 download "${CLIENT_PACKAGES[@]}"
	cp -a --link "$GUEST/sysroot" .
	for package in *.deb; do
		dpkg-deb -x "$package" sysroot
	done
	mkdir -p root/{bin,lib,"$plugins"}
	for program in yavta gst-launch-1.0; do
		copy_with_libraries "sysroot/usr/bin/$program" root/bin/
	done
	for program in coreelements video4linux2; do
		copy_with_libraries "sysroot/$plugins/libgst$program.so" "root/$plugins/"
	done

	pip download --no-deps --only-binary=:all: --platform manylinux2014_aarch64 "$CLIENT_FFMPEG"
	python3 -m zipfile -e ./*.whl wheel
	install wheel/*/binaries/ffmpeg-* root/bin/ffmpeg

	archive root >clients.cpio
	rm -rf apt root sysroot wheel ./*.deb ./*.whl
}

# Writes out the archive to add to the guest's.
clients_archive() {
	local key entry
	[[ $GUEST_ARCH == arm64 ]] || die "'# clients: yes' needs GUEST_ARCH=arm64"
	setup_guest
	setup_python
	key=$({ echo "$GUEST" && cat "${BASH_SOURCE[0]}"; } | digest)
	entry=$(cached "clients-$key" step "Fetching GStreamer, ffmpeg and yavta" build_clients)
	cat "$entry/clients.cpio"
}

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# The guest's user space, unpacked from Debian's packages for its architecture.

GUEST_NEEDS=("${APT_NEEDS[@]}" cpio binutils=readelf kmod=/sbin/depmod)
GUEST_SUITE=trixie
# Named one by one: their declared dependencies would bring in Perl and systemd.
GUEST_PACKAGES=(busybox-static v4l-utils libdrm-tests i2c-tools
	libc6 libcap2 libdrm2 libgcc-s1 libi2c0 libjpeg62-turbo libstdc++6 libudev1
	libv4l-0t64 libv4lconvert0t64
	libc6-dev libdrm-dev libgcc-14-dev linux-libc-dev)
GUEST_PROGRAMS=(busybox modetest proptest v4l2-ctl v4l2-compliance v4l2-dbg media-ctl
	i2cdetect i2cdump i2cget i2cset i2ctransfer)

# Prints the archive of the folder, in the format that the kernel unpacks.
archive() {
	(cd "$1" && find . | sort | cpio --quiet -o -H newc -R 0:0)
}

# Copies a file of the guest's, and the libraries that it needs, from sysroot/ to root/.
copy_with_libraries() {
	local library
	cp -L "$1" "$2"
	for library in $(readelf -d "$1" | sed -n 's/.*(NEEDED).*\[\(.*\)\]/\1/p'); do
		[[ -e root/lib/$library ]] ||
			copy_with_libraries "sysroot/usr/lib/$GUEST_TRIPLET/$library" root/lib/
	done
}

build_guest() {
	local package program
	private_apt "$PWD/apt" "$GUEST_SUITE" "$GUEST_DEBIAN" download "${GUEST_PACKAGES[@]}"
	for package in *.deb; do
		dpkg-deb -x "$package" sysroot
	done
	ln -s usr/lib sysroot/lib
	mkdir -p root/{bin,lib,dev,proc,sys,tmp,src,out}
	for program in "${GUEST_PROGRAMS[@]}"; do
		copy_with_libraries "$(find sysroot/usr/{bin,sbin} -name "$program")" root/bin/
	done
	# The shell finds the other applets by itself; these are for programs that run one.
	for program in sh cat cp env sleep true; do
		ln -s busybox "root/bin/$program"
	done
	archive root >base.cpio
	rm -rf apt root ./*.deb
}

# Sets GUEST to a folder with base.cpio, and the sysroot to build the guest's tools against.
setup_guest() {
	need "${GUEST_NEEDS[@]}"
	# shellcheck disable=SC2034
	GUEST=$(cached "guest-$GUEST_ARCH-$(digest <"${BASH_SOURCE[0]}")" \
		step "Fetching the guest's programs" build_guest)
}

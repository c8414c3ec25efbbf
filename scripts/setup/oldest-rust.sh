# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# rustc 1.85, the oldest that the kernel accepts. It is Debian 13's, unpacked
# with its own C library so that it runs on any host.

fetch_oldest_rust() {
	local arch package loader
	arch=$(dpkg --print-architecture)
	private_apt "$PWD/apt" trixie "$arch" install -y --download-only --no-install-recommends \
		libstd-rust-dev rust-src
	private_apt "$PWD/apt" trixie "$arch" download rustc
	for package in ./*.deb apt/archives/*.deb; do
		dpkg-deb -x "$package" .
	done
	rm -rf apt ./*.deb

	loader=$(find "$PWD"/usr/lib/*-linux-* -maxdepth 1 -name 'ld-linux*')
	mkdir bin
	printf '#!/bin/bash\nexec %q --library-path %q %q "$@"\n' \
		"$loader" "${loader%/*}" "$PWD/usr/bin/rustc" >bin/rustc
	chmod +x bin/rustc
	bin/rustc --version | grep '^rustc 1\.85\.'
}

# Puts that rustc first on PATH.
setup_oldest_rust() {
	local tools
	need_private_apt
	tools=$(cached rust-1.85 step "Fetching rustc 1.85" fetch_oldest_rust)
	PATH=$tools/bin:$PATH
}

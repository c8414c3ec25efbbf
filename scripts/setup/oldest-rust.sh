# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Rust 1.85, the oldest that the drivers accept. It is Debian 13's, unpacked
# with its own C library so that it runs on any host.

fetch_oldest_rust() {
	local arch package loader tool
	arch=$(dpkg --print-architecture)
	private_apt "$PWD/apt" trixie "$arch" install -y --download-only --no-install-recommends \
		libstd-rust-dev rust-src
	private_apt "$PWD/apt" trixie "$arch" download rustc rust-clippy
	for package in ./*.deb apt/archives/*.deb; do
		dpkg-deb -x "$package" .
	done
	rm -rf apt ./*.deb

	loader=$(find "$PWD"/usr/lib/*-linux-* -maxdepth 1 -name 'ld-linux*')
	mkdir bin
	# The tools that read a crate's metadata, which only its own version of Rust can.
	for tool in rustc rustdoc clippy-driver; do
		printf '#!/bin/bash\nexec %q --library-path %q %q "$@"\n' \
			"$loader" "${loader%/*}" "$PWD/usr/bin/$tool" >"bin/$tool"
		chmod +x "bin/$tool"
	done
	bin/rustc --version | grep '^rustc 1\.85\.'
}

# Puts those tools first on PATH.
setup_oldest_rust() {
	local tools
	need_private_apt
	tools=$(cached rust-tools-1.85 step "Fetching Rust 1.85" fetch_oldest_rust)
	PATH=$tools/bin:$PATH
}

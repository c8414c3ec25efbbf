# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# The kernel's source: KERNEL_SRC (a tree or a tarball), or else Debian's.

# Backports drop old revisions, so only the series is pinned.
KERNEL_SERIES=${KERNEL_SERIES:-7.3}
KERNEL_SUITE=${KERNEL_SUITE:-trixie-backports}

unpack_source() {
	mkdir tree
	tar -C tree --strip-components=1 --no-same-owner -xf "$1"
	[[ -f tree/Kbuild ]] || die "$1 does not hold a kernel tree"
}

download_source() {
	private_apt "$PWD/apt" "$KERNEL_SUITE" amd64 download "linux-source-$KERNEL_SERIES"
	dpkg-deb -x linux-source-*.deb package
	unpack_source "package/usr/src/linux-source-$KERNEL_SERIES.tar.xz"
	rm -rf apt package linux-source-*.deb
}

# Sets KERNEL_TREE.
setup_source() {
	local given=${KERNEL_SRC:-}
	if [[ -d $given ]]; then
		KERNEL_TREE=$(realpath "$given")
		[[ -f $KERNEL_TREE/Kbuild && -d $KERNEL_TREE/rust ]] ||
			die "KERNEL_SRC=$given is not a kernel tree with Rust support"
	elif [[ -f $given ]]; then
		given=$(realpath "$given")
		need xz-utils=xz
		KERNEL_TREE=$(cached "source-$(stat -c '%n %s %Y' "$given" | digest)" \
			step "Unpacking ${given##*/}" unpack_source "$given")/tree
	elif [[ -n $given ]]; then
		die "KERNEL_SRC=$given does not exist"
	else
		need_private_apt
		KERNEL_TREE=$(cached "source-$KERNEL_SERIES" \
			step "Fetching Linux $KERNEL_SERIES" download_source)/tree
	fi
}

# Prints what tells one state of KERNEL_TREE from another.
source_identity() {
	echo "$KERNEL_TREE"
	sed -n '1,/^NAME/p' "$KERNEL_TREE/Makefile"
	# The user's own tree may have been edited since the last build.
	if [[ -d ${KERNEL_SRC:-} ]]; then
		find "$KERNEL_TREE" -name .git -prune -o -type f -printf '%P %s %T@\n' | sort
	fi
}

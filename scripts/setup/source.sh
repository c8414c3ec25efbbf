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

# The suite has a linux-source package for its latest series only. It keeps the upstream tarball
# of an older one for as long as any of its packages was built from that.
download_upstream_source() {
	# shellcheck disable=SC2034
	local APT_KIND=deb-src apt=(private_apt "$PWD/apt-src" "$KERNEL_SUITE" amd64) index revisions revision
	# shellcheck disable=SC2016
	index=$("${apt[@]}" indextargets --format '$(FILENAME)' 'Created-By: Sources' | tail -n 1)
	revisions=$(/usr/lib/apt/apt-helper cat-file "$index" |
		awk '$1 == "Package:" { name = $2 } name == "linux" && $1 == "Version:" { print $2 }' | sort -V)
	revision=$(grep "^${KERNEL_SERIES//./\\.}[.-]" <<<"$revisions" | tail -n 1) ||
		die "Debian's $KERNEL_SUITE has no Linux $KERNEL_SERIES, only" \
			"$(cut -d. -f1,2 <<<"$revisions" | uniq | xargs); name a tree or a tarball as KERNEL_SRC"
	"${apt[@]}" source --download-only --tar-only --only-source "linux=$revision"
	unpack_source linux_*.orig.tar.xz
	rm -rf apt-src linux_*.tar.xz
}

download_source() {
	local apt=(private_apt "$PWD/apt" "$KERNEL_SUITE" amd64)
	"${apt[@]}" check
	if "${apt[@]}" download --print-uris "linux-source-$KERNEL_SERIES" &>/dev/null; then
		"${apt[@]}" download "linux-source-$KERNEL_SERIES"
		dpkg-deb -x linux-source-*.deb package
		unpack_source "package/usr/src/linux-source-$KERNEL_SERIES.tar.xz"
	else
		download_upstream_source
	fi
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

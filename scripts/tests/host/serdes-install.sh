#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# `cargo install --git` on a clone of the project gives a working `serdes`.

source "$(dirname "$0")/../devicetree/lib.sh"

# This is the cargo on PATH, as for `make tool`, and not the kernel's.
setup_tool
need git

# A repository of the files as they are now, committed or not. Cargo keeps a copy for each URL.
clone=$BUILD/install-clone
rm -rf "$clone"
mkdir "$clone"
project_files | tar -C "$ROOT" -cf - -T - | tar -C "$clone" -xf -
git -C "$clone" init --quiet
git -C "$clone" add --all
git -C "$clone" -c user.name=test -c user.email=test@lvds-serdes.invalid -c commit.gpgsign=false \
	commit --quiet --no-verify --message test

# The shared target folder saves building the dependencies again. The clone's own crate is built in
# every run, and `make tool` has shown that it optimizes.
install=(cargo install --locked --root "$SCRATCH/root" --target-dir "$BUILD/cargo"
	--config profile.release.package.serdes.opt-level=0)
if "${install[@]}" --git "file://$clone" serdes &>"$SCRATCH/said" ||
	! grep -q 'invalid version 0 on git_proxy_options' "$SCRATCH/said"; then
	check "cargo install --git installs serdes" contains "$SCRATCH/said" 'Installed package'
else
	# Debian 12's cargo-web does not match its libgit2, and can fetch no repository at all.
	check "this cargo has no working --git; --path installs serdes from the clone" \
		"${install[@]}" --path "$clone/scripts/serdes"
fi
check "the installed tool works" prints '^DS90C387R -> DS90CR286A carries 1024x768' \
	"$SCRATCH/root/bin/serdes" plan --chain ds90c387r,ds90cr286a --mode 1024x768@60

#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The tarball of `make dist` must hold the whole project, and work without git.

source "$(dirname "$0")/../lib.sh"

tarball=$(SERDES_BUILD=$SCRATCH/first "$ROOT/scripts/dist.sh")
tar -C "$SCRATCH" -xf "$tarball"
tree=$SCRATCH/$(basename "$tarball" .tar.gz)

check "it unpacks into a folder of its name" test -f "$tree/Makefile"
check "it has no build output or repository" test ! -e "$tree/build" -a ! -e "$tree/.git"
check "it has no object or module" equal "$(find "$tree" -name '*.o' -o -name '*.ko')" ""
check "it has the kernel configurations as they are" diff -r "$ROOT/scripts/configs" "$tree/scripts/configs"
check "its make works" prints '^make demo' make -s -C "$tree" help

name=${tree##*/}
check "the Yocto recipe is for this version" \
	test -f "$tree/samples/yocto/meta-lvds-serdes/recipes-kernel/lvds-serdes/${name%-*}_${name##*-}.bb"
check "... and this licence" grep -rq "COPYING;md5=$(md5sum <"$tree/COPYING" | cut -c1-32)" "$tree/samples/yocto"
check "so is the Buildroot package" grep -rqx "LVDS_SERDES_VERSION = ${name##*-}" "$tree/samples/buildroot"

# Without git, the scripts have to tell the project's files from build output by themselves.
mkdir -p "$tree/build" "$tree/scripts/serdes/target"
touch "$tree"/{build/log,scripts/serdes/target/log,drivers/serdes/left.o}
again=$(SERDES_BUILD=$SCRATCH/second "$tree/scripts/dist.sh")
check "it makes the same tarball again, though built in" cmp "$tarball" "$again"

links=$(grep -Eo '(\]\(|src=")[^)"]+' "$tree/README.md" | sed -E 's/^(\]\(|src=")//')
check "the README's links lead to its files" env -C "$tree" xargs ls <<<"$links"
for page in "$tree"/Documentation/serdes/*.rst; do
	[[ $page == */index.rst || $links == *"${page#"$tree/"}"* ]] || echo "${page##*/}"
done >"$SCRATCH/unlisted"
check "the README lists each page of the manual" equal "$(<"$SCRATCH/unlisted")" ""

#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Packs the project's files, as they are now, into build/lvds-serdes-VERSION.tar.gz.

source "$(dirname "$0")/lib.sh"
cd "$ROOT"

version=$(sed -n 's/^version = "\(.*\)"/\1/p' scripts/serdes/Cargo.toml | head -n 1)
name=lvds-serdes-$version
tarball=$BUILD/$name.tar.gz

# In a checkout only what git tracks goes in, so that stray files are not published.
if has_git; then
	files=$(project_files | grep -Fxf <(git ls-files))
	date=${SOURCE_DATE_EPOCH:-$(git log -1 --format=%ct)}
else
	files=$(project_files)
	date=${SOURCE_DATE_EPOCH:-$(stat -c %Y Makefile)}
fi

mkdir -p "$BUILD"
trap 'rm -f "$tarball.$$"' EXIT
tar --create --owner=0 --group=0 --numeric-owner --mode=u+w,go=u,go-w --mtime="@$date" \
	--transform="s,^,$name/,S" --files-from=- <<<"$files" | gzip -9n >"$tarball.$$"
mv "$tarball.$$" "$tarball"
echo "$tarball"

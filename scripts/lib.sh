# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Paths, messages and the cache, for every host script to source.

set -euo pipefail
shopt -s inherit_errexit

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
BUILD=${SERDES_BUILD:-$ROOT/build}
CACHE=${SERDES_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/lvds-serdes}
JOBS=${JOBS:-$(nproc)}
export ROOT BUILD CACHE JOBS

say() {
	printf '%s\n' "$*" >&2
}

die() {
	say "error: $*"
	exit 1
}

# Prints a short hash of standard input, for cache keys.
digest() {
	sha256sum | cut -c1-12
}

# step TITLE COMMAND...
#
# Runs COMMAND with its output in a log. Shows the log's last line every half
# minute, and its end if COMMAND fails.
step() {
	local title=$1 start=$SECONDS log ticker status
	shift
	mkdir -p "$BUILD/logs"
	log=$BUILD/logs/$(tr -cs 'A-Za-z0-9.' - <<<"${title,,}" | sed 's/-$//').log
	say "==> $title"
	(
		# Waiting on a pipe that nothing writes to is a sleep with no child to leave behind.
		while ! read -rt 30 <> <(:) && kill -0 $$ 2>/dev/null; do
			say "    $((SECONDS - start)) s: $(tail -n 1 "$log" | cut -c1-70)"
		done
	) >/dev/null &
	ticker=$!
	# Not `|| status=$?`: that would turn errexit off inside a shell function.
	set +e
	(
		set -e
		"$@"
	) >"$log" 2>&1 </dev/null
	status=$?
	set -e
	kill "$ticker" 2>/dev/null || true
	if ((status)); then
		tail -n 40 "$log" >&2
		die "$title failed; the whole log is $log"
	fi
}

# cached NAME COMMAND...
#
# Prints the path of cache entry NAME. If the entry is not complete, first runs
# COMMAND in its emptied folder. The lock keeps a second builder out, and
# COMMAND's children inherit it, so it outlasts an interrupted parent. The
# stamp is written last, so a half-built entry is never used.
cached() {
	local entry=$CACHE/$1
	shift
	if [[ ! -e $entry/.complete ]]; then
		mkdir -p "$CACHE"
		(
			if ! flock -n 9; then
				say "==> Waiting for another build of ${entry##*/}"
				flock 9
			fi
			[[ ! -e $entry/.complete ]] || exit 0
			rm -rf "$entry"
			mkdir "$entry"
			cd "$entry"
			"$@" >&2
			sync -f .
			touch "$entry/.complete"
		) 9>"$entry.lock"
	fi
	printf '%s\n' "$entry"
}

# Whether ROOT is a checkout that git can read, and not a folder in some other repository.
has_git() {
	[[ -e $ROOT/.git ]] && git -C "$ROOT" rev-parse &>/dev/null
}

# Prints every file of the project, relative to ROOT, in a checkout or an unpacked tarball.
project_files() (
	cd "$ROOT"
	if has_git; then
		git ls-files --cached --others --exclude-standard
	else
		local pattern ignored=(-name .git)
		while read -r pattern; do
			pattern=${pattern%/}
			case $pattern in
			/*) ignored+=(-o -path ".$pattern") ;;
			[^#]*) ignored+=(-o -name "$pattern") ;;
			esac
		done <.gitignore
		find . \( "${ignored[@]}" \) -prune -o ! -type d -printf '%P\n'
	fi | LC_ALL=C sort -u | while read -r file; do
		[[ ! -e $file ]] || printf '%s\n' "$file"
	done
)

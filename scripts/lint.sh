#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# lint.sh NAME... | --list | --set-up
#
# Runs the named linters. Each is a function lint_NAME, and fails on any warning.

source "$(dirname "$0")/setup/all.sh"
cd "$ROOT" || exit

# files ERE: prints the project's files that match, of which there must be some.
files() {
	project_files | grep -E -e "$1" || die "no file matches $1"
}

# Shows standard input, and fails if there is any.
none() {
	! sed "s|\$|${1:-}|" | grep .
}

# Prints the options that make a warning an error. Clippy 1.85 to 1.87 also want parentheses in
# every mix of masks and shifts, a demand that later versions withdrew.
deny_warnings() {
	echo -Dwarnings
	[[ $(rustc --version) != 'rustc 1.8'[567].* ]] || echo -Aclippy::precedence
	# Such a kernel holds its own code to a Rust that is older than ours.
	! kernel_predates_rust || echo -Aclippy::incompatible_msrv
}

# The kernel's own build with CLIPPY=1 and W=1, which covers the C files too.
lint_kbuild() {
	local log=$BUILD/lint/kbuild.log
	# W=1 runs kernel-doc.
	find_python
	setup_kernel
	scripts/build.sh MO="$BUILD/lint/modules" -k CLIPPY=1 W=1 \
		KRUSTFLAGS="$(deny_warnings | xargs)" KCFLAGS=-Werror 2>&1 | tee "$log"
	grep -i 'warning:' "$log" >/dev/null || return 0
	# What only warned counts as built, and would not be looked at again.
	rm -rf "$BUILD/lint/modules"
	return 1
}

# The host's crates, held to the kernel's lints.
lint_clippy() {
	local crates crate lints
	setup_source
	setup_rust
	mapfile -t lints < <(sed -n '/^export rust_common_flags/,/^$/p' "$KERNEL_TREE/Makefile" |
		grep -Eo -e '-[AWD](clippy::)?[a-z_0-9]+( |$)' | tr -d ' ')
	((${#lints[@]})) || die "the kernel's Makefile no longer lists its lints in rust_common_flags"
	mapfile -t -O ${#lints[@]} lints < <(deny_warnings)
	crates=$(host_crates)
	for crate in $crates; do
		cargo_in "$crate" clippy --quiet --locked --all-targets -- "${lints[@]}"
	done
}

lint_rustdoc() {
	local crates crate
	setup_kernel
	crates=$(host_crates)
	for crate in $crates; do
		RUSTDOCFLAGS='-Dwarnings -Wrustdoc::unescaped_backticks' \
			cargo_in "$crate" doc --quiet --locked --no-deps --document-private-items
	done
	scripts/build.sh
	find_python
	"$PYTHON" scripts/kbuild/crates.py rustdoc "$BUILD/modules" "$BUILD/rustdoc"
}

# Every callback has the type that CFI expects, whether or not this kernel has CFI.
lint_callbacks() {
	local crates crate sources
	setup_kernel
	scripts/build.sh
	find_python
	crates=$(files '^drivers/.*/bindings\.args$' | xargs dirname)
	for crate in $crates; do
		mapfile -t sources < <(files "^$crate/.*\.rs$")
		"$PYTHON" scripts/kbuild/callbacks.py --sources "${sources[@]}" \
			--bindings {"$KDIR/rust/bindings","$BUILD/modules/$crate"}/bindings_generated.rs
	done
}

lint_rustfmt() {
	setup_source
	setup_rust
	files '\.rs$' | xargs rustfmt --check
}

# checkpatch IGNORED_TYPES, on the files named on standard input.
# A file that has passed with the same name and contents is not checked again.
checkpatch() (
	local key passed new
	key=$({ source_identity && echo "$1" && declare -f checkpatch; } | digest)
	passed=$(cached "checkpatch-$key" touch passed)/passed
	new=$(xargs sha256sum)
	new=$(grep -vxFf "$passed" <<<"$new") || (($? == 1)) || exit
	[[ -n $new ]] || exit 0
	# It keeps a cache in its working folder, and takes a repository there for the kernel's.
	mkdir -p "$BUILD/lint/checkpatch"
	cd "$BUILD/lint/checkpatch" || exit
	ln -sf "$ROOT"/{Documentation,Kbuild,drivers,dts,samples,scripts} .
	xargs -n 40 -P "$JOBS" "$KERNEL_TREE/scripts/checkpatch.pl" --root="$KERNEL_TREE" --strict \
		--quiet --terse --show-types --no-summary --ignore "$1" --file < <(cut -c 67- <<<"$new") || exit
	# Only what has not been edited meanwhile.
	cut -c 67- <<<"$new" | xargs sha256sum | { grep -xFe "$new" || true; } >>"$passed"
)

lint_checkpatch() {
	local sources status=0
	setup_source
	# Debian always has a perl, but not the modules that come with pod2man.
	need perl=pod2man
	sources=$(files '\.(c|h|rs|dts[io]?)$|(^|/)(Kconfig|Kbuild)|^drivers/.*Makefile|/bindings/')
	# It looks compatibles up in the kernel's tree; the binding tests look them up in ours.
	grep -v ^scripts/guest/ <<<"$sources" | checkpatch UNDOCUMENTED_DT_STRING || status=1
	# libdrm's names are in camel case.
	grep ^scripts/guest/ <<<"$sources" | checkpatch CAMELCASE || status=1
	return $status
}

# Prints a digest of all that shellcheck's verdict on these scripts depends on.
shellcheck_inputs() {
	{ shellcheck --version && xargs sha256sum .shellcheckrc <<<"$1"; } | digest
}

# Scripts source one another, so they are checked again if any has changed.
lint_shellcheck() {
	local scripts script inputs passed status=0 bash=() ash=()
	need shellcheck
	scripts=$(files '\.sh$|^\.ci/run$|/init$|/image/run$')
	inputs=$(shellcheck_inputs "$scripts")
	passed=$(cached shellcheck touch passed)/passed
	! grep -qx "$inputs" "$passed" || return 0
	for script in $scripts; do
		if grep -Eq '^#!.*bash|^# shellcheck .*shell=bash' "$script"; then
			bash+=("$script")
		else
			ash+=("$script")
		fi
	done
	# The guest's scripts find each other below /src.
	ln -sfn "$ROOT" "$BUILD/lint/src"
	shellcheck --format=gcc "${bash[@]}" || status=1
	shellcheck --format=gcc --shell=dash --source-path="$BUILD/lint" "${ash[@]}" || status=1
	[[ $status != 0 || $(shellcheck_inputs "$scripts") != "$inputs" ]] || echo "$inputs" >>"$passed"
	return $status
}

lint_yamllint() {
	setup_source
	setup_python
	files '\.ya?ml$' | xargs yamllint --strict --format parsable \
		--config-file "$KERNEL_TREE/Documentation/devicetree/bindings/.yamllint"
}

lint_ruff() {
	setup_python
	files '\.py$' | xargs ruff check --no-cache --quiet --output-format concise
	files '\.py$' | xargs ruff format --no-cache --quiet --diff
}

lint_mypy() {
	setup_python
	files '\.py$' | xargs mypy --strict --scripts-are-modules --cache-dir "$BUILD/lint/mypy"
}

# The project has no site or CVE name to give, and kernel modules have no native variant.
lint_oelint() {
	setup_python
	files '^samples/.*(\.bb(append)?|/layer\.conf)$' | xargs oelint-adv --quiet --release wrynose --jobs 1 \
		--suppress=oelint.var.{mandatoryvar.HOMEPAGE,suggestedvar.{BUGTRACKER,CVE_PRODUCT},bbclassextend}
}

lint_sphinx() {
	setup_python
	sphinx-build --quiet --fresh-env --nitpicky --fail-on-warning --conf-dir Documentation \
		--doctree-dir "$BUILD/lint/doctrees" Documentation/serdes "$BUILD/docs"
	say "The manual is $BUILD/docs/index.html"
}

lint_spdx() {
	local file
	files . | grep -Ev '^COPYING$|/Cargo\.lock$|\.png$' | while read -r file; do
		head -n 2 "$file" | grep 'SPDX-License-Identifier: .*GPL-2\.0' >/dev/null || echo "$file"
	done | none ': no SPDX line in its first two'
}

lint_unsafe() {
	files '^drivers/(media|gpu|serdes/(family|wire))/.*\.rs$' |
		xargs awk '{ sub(/\/\/.*/, "") } /(^|[^a-z_])unsafe([^a-z_]|$)/ { print FILENAME ":" FNR }' |
		none ': unsafe belongs in kapi'
	files '^drivers/serdes/kapi/.*\.rs$' | { xargs grep -Hnow 'wire::[A-Za-z{]*' || true; } |
		none ': the lower floor knows nothing of wire'
}

lint_layers() {
	find_python
	files '^(drivers|samples)/.*\.rs$' | xargs "$PYTHON" scripts/layers.py
}

case ${1:-} in
'') die "usage: $0 NAME... | --list | --set-up" ;;
--list) sed -n 's/^lint_\(.*\)() {$/\1/p' scripts/lint.sh ;;
--set-up)
	need shellcheck
	setup_python
	setup_kernel
	;;
*)
	mkdir -p "$BUILD/lint"
	for name; do
		declare -F "lint_$name" >/dev/null || die "there is no linter named $name"
		"lint_$name"
	done
	;;
esac

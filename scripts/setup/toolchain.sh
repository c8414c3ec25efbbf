# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# The compilers: LLVM, a Rust toolchain that the kernel accepts, and bindgen.

BINDGEN_VERSION=0.72.1
RUST_TOOLS=(rustc rustdoc rustfmt clippy-driver cargo cargo-clippy cargo-fmt)
RUST_NEEDS=(gcc libc6-dev='<stdio.h>' ca-certificates='/etc/ssl/certs/*')
# The programs with which the host tool's tests make their inputs.
# shellcheck disable=SC2034
TOOL_TEST_NEEDS=(device-tree-compiler=dtc cpp u-boot-tools=mkimage edid-decode iverilog sigrok-cli
	xxd bsdextrautils=hexdump bsdutils=script)

# new_enough TOOL PROGRAM: whether PROGRAM meets the kernel's minimum for TOOL.
new_enough() {
	local version
	version=$("$2" --version 2>/dev/null | grep -Eom1 '[0-9]+\.[0-9]+\.[0-9]+' | head -n 1) || return
	printf '%s\n' "$("$KERNEL_TREE/scripts/min-tool-version.sh" "$1")" "$version" | sort -CV
}

# Prints the sysroot of the first toolchain on PATH that is new enough, has the
# source of `core`, and has every tool.
find_rust() {
	local rustc sysroot tool
	while read -r rustc; do
		new_enough rustc "$rustc" || continue
		sysroot=$("$rustc" --print sysroot)
		[[ -f ${RUST_LIB_SRC:-$sysroot/lib/rustlib/src/rust/library}/core/src/lib.rs ]] || continue
		for tool in "${RUST_TOOLS[@]}"; do
			[[ -x $sysroot/bin/$tool ]] || continue 2
		done
		echo "$sysroot"
		return
	done < <(type -aP rustc)
	return 1
}

install_rust() {
	# Debian 12's plain rustc is too old; the -web packages track a recent one.
	local packages=(rustc rust-src rust-clippy rustfmt cargo)
	if grep -qx VERSION_CODENAME=bookworm /etc/os-release; then
		packages=(rustc-web rust-web-src rust-web-clippy rustfmt-web cargo-web)
	fi
	is_debian || die "no Rust toolchain on PATH can build the kernel;" \
		"with rustup: rustup component add rust-src clippy rustfmt"
	need "${packages[@]/%/=/nonexistent}"
}

link_tools() {
	local tool
	for tool in "${RUST_TOOLS[@]}"; do
		ln -s "$1/bin/$tool" .
	done
}

install_bindgen() {
	cargo install --locked --root . --target-dir target "bindgen-cli@$BINDGEN_VERSION"
	rm -rf target
}

# Puts the chosen Rust tools first on PATH.
setup_rust() {
	local sysroot tools
	need "${RUST_NEEDS[@]}"
	if ! sysroot=$(find_rust); then
		install_rust
		sysroot=$(find_rust) || die "Debian's Rust toolchain cannot build this kernel"
	fi
	tools=$(cached "rust-$(digest <<<"$sysroot")" link_tools "$sysroot")
	PATH=$tools:$PATH
}

# Sets LLVM, unless the user has, and LLVM_NEEDS to the packages that this takes.
choose_llvm() {
	LLVM_NEEDS=()
	if [[ -n ${LLVM:-} ]]; then
		return
	elif is_debian; then
		LLVM=-19
		LLVM_NEEDS=(clang-19 lld-19=ld.lld-19 llvm-19=llvm-nm-19
			libclang-19-dev=/usr/lib/llvm-19/lib/libclang.so)
		export LIBCLANG_PATH=/usr/lib/llvm-19/lib
	elif have clang-19 && have ld.lld-19 && have llvm-nm-19; then
		LLVM=-19
	else
		LLVM=1
		LLVM_NEEDS=(clang lld=ld.lld llvm=llvm-nm)
	fi
}

# Whether the kernel dates from before Rust 1.85 became its minimum. The kernel uses unstable
# features, so a compiler much younger than it may reject its code, as 1.96 does Linux 6.18.15's.
kernel_predates_rust() {
	! printf '%s\n' 1.85.0 "$("$KERNEL_TREE/scripts/min-tool-version.sh" rustc)" | sort -CV
}

# Sets LLVM, and puts the Rust tools and bindgen first on PATH.
setup_toolchain() {
	local tools
	choose_llvm
	need "${LLVM_NEEDS[@]}"
	setup_rust
	if ! new_enough bindgen bindgen; then
		tools=$(cached "bindgen-$BINDGEN_VERSION" step "Building bindgen" install_bindgen)
		PATH=$tools/bin:$PATH
	fi
	if kernel_predates_rust; then
		setup_oldest_rust
	fi
}

# Prints the name of an LLVM program, the way the kernel derives it from LLVM.
llvm_tool() {
	case $LLVM in
	-*) echo "$1$LLVM" ;;
	*/) echo "$LLVM$1" ;;
	*) echo "$1" ;;
	esac
}

toolchain_identity() {
	if [[ -n $LLVM ]]; then
		"$(llvm_tool clang)" --version
	else
		"${CROSS_COMPILE:-}gcc" --version
	fi
	rustc --version
	bindgen --version
}

# Prints the folders of the crates that cargo builds, but for fuzz targets, which need libFuzzer.
host_crates() {
	project_files | grep -v /fuzz/ | sed -n 's,/Cargo\.toml$,,p'
}

# cargo_in FOLDER ARGUMENT...
cargo_in() (
	cd "$ROOT/$1" || exit
	CARGO_TARGET_DIR=$BUILD/cargo cargo "${@:2}"
)

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# The rig: the kernel's own SoC drivers, built unmodified as modules of the board's kernel, and
# the models of their registers in scripts/rig.

RIG=$ROOT/scripts/rig

rig_drivers() {
	grep '^[^#]' "$RIG/drivers.txt"
}

# The modules are built apart, and the guest loads them in the order that their symbols need.
make_rig_module() {
	make --no-print-directory -j"$JOBS" -C "$KDIR" ARCH=arm64 LLVM="$LLVM" KBUILD_MODPOST_WARN=1 \
		"$@" modules
}

# build_rig_driver MODULE FOLDER FILE...
build_rig_driver() {
	local module=$1 folder=$KERNEL_TREE/drivers/$2 file
	shift 2
	cp "$RIG/mmio.h" .
	# Kbuild does not let a module of several files have the name of one of them.
	for file; do
		case $file in
		*/*) cp "$RIG/$file.c" "tree-${file##*/}.c" ;;
		*) ln -s "$folder/$file.c" "tree-$file.c" ;;
		esac
	done
	cat >Kbuild <<-END
		obj-m := $module.o
		$module-y := $(printf 'tree-%s.o ' "${@##*/}")
		ccflags-y := -I$folder -include \$(src)/mmio.h
	END
	make_rig_module M="$PWD"
}

# rig_driver MODULE FOLDER FILE...: prints the path of that module.
rig_driver() {
	local key entry file ours=("$RIG/mmio.h")
	for file in "${@:3}"; do
		[[ $file != */* ]] || ours+=("$RIG/$file.c")
	done
	key=$({ echo "$KDIR $*" && declare -f build_rig_driver && cat "${ours[@]}"; } | digest)
	entry=$(cached "rig-$1-$key" step "Building the kernel's $1" build_rig_driver "$@")
	echo "$entry/$1.ko"
}

# Prints the path of the module with the models.
rig_models() {
	local key entry
	key=$({
		echo "$KDIR"
		cat "$RIG"/{Kbuild,*.[ch],*/*.[ch]} "$ROOT"/drivers/serdes/sim/{bindings.h,soc/port.h}
	} | digest)
	entry=$(cached "rig-models-$key" step "Building the rig" build_rig_models)
	echo "$entry/serdes_rig.ko"
}

build_rig_models() {
	make_rig_module M="$RIG" MO="$PWD"
}

# kernel_has_driver COMPATIBLE FOLDER FILE: an AMBA driver goes by an ID, and names no compatible.
kernel_has_driver() {
	grep -qsF -e "\"$1\"" -e 'struct amba_id' "$KERNEL_TREE/drivers/$2/$3.c"
}

# add_rig IMAGE ROOT_FOLDER BOARD.dtb
#
# Puts in ROOT_FOLDER/rig the drivers that the board needs, and the models. The file `lacking`
# there lists the compatibles for which this kernel has no driver.
add_rig() {
	local image=$1 out=$2/rig wanted compatible module folder files built
	wanted=$(grep -aoFf <(rig_drivers | awk '{ print $1 }') "$3") || true
	[[ -n $wanted ]] || return 0

	setup_kernel
	[[ $image/Image -ef $KDIR/arch/arm64/boot/Image ]] ||
		die "the driver for ${wanted%%$'\n'*} can only be built for the board's own arm64 kernel"
	mkdir -p "$out/drivers"
	: >"$out/lacking"
	while read -r compatible module folder files; do
		grep -qxF "$compatible" <<<"$wanted" || continue
		read -ra files <<<"$files"
		if kernel_has_driver "$compatible" "$folder" "${files[0]}"; then
			built=$(rig_driver "$module" "$folder" "${files[@]}")
			cp "$built" "$out/drivers"
		else
			echo "$compatible" >>"$out/lacking"
		fi
	done < <(rig_drivers)
	built=$(rig_models)
	cp "$built" "$out"
}

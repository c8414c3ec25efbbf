#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The bindings pass the steps of the kernel's dt_binding_check (but for yamllint, which is a
# linter here), accept every good board and what `serdes plan` prints, reject invalid nodes, and
# agree with the drivers.

source "$(dirname "$0")/../devicetree/lib.sh"

setup_tool
setup_dtc
setup_schemas
need_qemu
cd "$SCRATCH" || exit
mkdir example board test invalid plan

mapfile -t bindings < <(find "$BINDINGS" -name '*.yaml' | sort)
OURS=ti,ds9

# validate FOLDER OPTION...: one run for all its trees, since loading the schemas is most of one.
validate() {
	dt-validate --preparse "$SCHEMA" "${@:2}" "$1"/*.dtb &>"$1.log" || die "$(<"$1.log")"
}

# complaints FOLDER/NAME: prints the first line of each that dt-validate had about that tree.
complaints() {
	sed -n "s|^$1\.dtb: ||p" "${1%/*}.log" | sort
}

# dt-doc-validate looks for a reference in the tree that the binding is in.
cp -rs "$KERNEL_TREE/Documentation/devicetree/bindings" grafted
cp -r --remove-destination "$BINDINGS/." grafted
check "the bindings fit the meta-schema" silent dt-doc-validate "${bindings[@]/#"$BINDINGS"/grafted}"
check "their types fit the kernel's bindings" \
	fails grep -F -e "$BINDINGS" -e 'ti,' "$SCHEMA.log"
style=$KERNEL_TREE/scripts/dtc/dt-check-style
if [[ -e $style ]]; then
	check "their examples have the kernel's style" silent python3 "$style" --mode=strict "${bindings[@]}"
fi

compile_example() {
	grep -q '^examples:' "$1" && dt-extract-example "$1" >"$2.dts" &&
		compile_dts "$2.dts" "$2.dtb" -Wno-avoid_unnecessary_addr_size -Wno-unique_unit_address \
			-Wunique_unit_address_if_enabled
}

for binding in "${bindings[@]}"; do
	# One that only others refer to has its examples in theirs.
	! grep -qx 'select: false' "$binding" || continue
	name=$(basename "$binding" .yaml)
	check "$name: the examples compile" silent compile_example "$binding" "example/$name"
done
validate example --show-unmatched
check "the examples validate" silent cat example.log

# A board is held to every schema, but is not blamed for what its base already has wrong.
for overlay in "$ROOT"/dts/*.dtso; do
	name=$(basename "$overlay" .dtso)
	check "dts/$name applies" build_board "$overlay" "board/$name"
	[[ -n $(base_of "$overlay") ]] || mv "board/$name.base.dtb" board/virt.base.dtb
done
validate board --show-unmatched
for overlay in "$ROOT"/dts/*.dtso; do
	name=$(basename "$overlay" .dtso)
	base=board/virt.base
	[[ -z $(base_of "$overlay") ]] || base=board/$name.base
	check "dts/$name validates" silent comm -13 <(complaints "$base") <(complaints "board/$name")
done

for overlay in "$ROOT"/scripts/tests/boards/{good,lying}/*.dtso; do
	kind=${overlay%/*}
	build_board "$overlay" "test/${kind##*/}-$(basename "$overlay" .dtso)"
done
rm test/*.base.dtb
validate test --limit "$OURS"
check "the parts on the tests' good boards validate" fails grep -F "$OURS" test.log

# plan_board NAME ARGUMENT...
plan_board() {
	"$SERDES" plan --dts "${@:2}" >"plan/$1.dtso" && silent compile_dts "plan/$1.dtso" "plan/$1.dtbo" -@ -q &&
		fdtoverlay -i plan-board.dtb -o "plan/$1.dtb" "plan/$1.dtbo" &&
		prints '^1 chain, 0 faults, 0 warnings' "$SERDES" check "plan/$1.dtb"
}

compile_dts "$HERE/plan-board.dts" plan-board.dtb -q -@
while read -r chain mode option; do
	check "serdes plan's nodes for $chain at $mode${option:+ with $option} pass serdes check" \
		plan_board "$chain-$mode$option" --chain "$chain" --mode "$mode" ${option:+"$option"}
done <<-END
	ds90c387r,ds90cr286a 1024x768@60
	ds90c387r,ds90cr216a,ds99r101,ds99r102 800x600@60
	ds90c387r 1280x800@60
	ds90c387r 1600x1200@60
	ds90cr286a 640x480@60
	ds90ur910q 1024x768@60
	ds90ur910q 720x400@30
	ds90ur910q 800x600@60 --no-bus
	ds90cr286a 1024x768@60 --camera=RGB888_1X24
	ds90cr216a,ds99r101,ds99r102 800x600@60 --camera=Y16_1X16
	ds99r101,ds99r102 640x480@30 --camera=UYVY8_2X8
	ds99r102 640x480@60 --camera=SGRBG10_1X10
END
validate plan --limit "$OURS"
check "serdes plan's nodes validate" silent cat plan.log

cases=()
while read -r first second path rest; do
	if [[ $second == /* ]]; then
		example=example/$first.dtb node=$second
	elif [[ $first == [^#]* ]]; then
		tree=invalid/${#cases[@]}
		cp "$example" "$tree.dtb"
		read -ra arguments <<<"$rest"
		path=$node/$path
		fdtput "$second" "$tree.dtb" "${path%/.}" "${arguments[@]}"
		cases+=("$first ${example#*/} $second ${path#"$node"/} $rest")
	fi
done <"$HERE/invalid.txt"
validate invalid --limit "$OURS"
for index in "${!cases[@]}"; do
	# The node's own name and compatible must not pass for the complaint.
	check "rejected: ${cases[index]#* }" \
		grep -F -e "${cases[index]%% *}" <(complaints "invalid/$index" | cut -d : -f 2-)
done

# agree DRIVER BINDING...
agree() {
	silent python3 "$HERE/agree.py" "$ROOT/drivers/$1" "${@:2}"
}

bridge=$BINDINGS/display/bridge
check "ds90ur910q and its binding agree" agree media/i2c/ds90ur910q "$BINDINGS"/media/i2c/ti,ds90ur910q.yaml
check "ds90c387r and its binding agree" agree gpu/drm/bridge/ds90c387r "$bridge"/ti,ds90c387r.yaml
check "the pin-only parts' drivers and bindings agree" agree serdes/family/pins \
	"$ROOT"/drivers/{gpu/drm/bridge/{ds90cr2x6a,ds99r10x},media/platform/ti/serdes_camera} \
	"$bridge"/ti,{ds90cr286a,ds99r101,ds99r102}.yaml "$BINDINGS"/media/ti,serdes-camera.yaml

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# footprint.sh [N]
#
# The code that a board loads for each driver, beside its nearest C peer, all built for a product's
# arm64 kernel. With N, also each module's N largest functions, and those that can panic.

source "$(dirname "$0")/../tests/lib.sh"

# What `core` calls a panic handler through, by the names that llvm-objdump gives them.
PANICS='core::panicking::|core::.*(_fail(ed)?(_rt)?|::panic_[a-z_]*)(::do_panic.*)?$|rust_begin_unwind'

# size_of MODULE.ko ERE: prints the bytes in the sections whose names match.
size_of() {
	"$(llvm_tool llvm-size)" -A "$1" | awk -v sections="$2" '$1 ~ sections { sum += $2 } END { print sum + 0 }'
}

code() {
	size_of "$1" '^(\\.(init|exit))?\\.text'
}

# panics MODULE.ko: prints a line for each call that can reach a panic handler. The compiler may
# move such calls to a function of its own making, and then each call of that one counts.
panics() {
	"$(llvm_tool llvm-objdump)" --disassemble --reloc --demangle "$1" | awk -F '\t' -v panics="$PANICS" '
		/^[0-9a-f]+ <.*>:$/ { sub(/^[^<]*</, ""); sub(/>:$/, ""); caller = $0 }
		/R_AARCH64_(CALL|JUMP)26/ && $NF ~ panics {
			if (caller ~ /^OUTLINED_/) outlined[caller] = $NF; else print caller " -> " $NF
		}
		match($NF, / <OUTLINED_FUNCTION_[0-9_]+>$/) {
			from[++calls] = caller
			to[calls] = substr($NF, RSTART + 2, RLENGTH - 3)
		}
		END { for (i = 1; i <= calls; i++) if (to[i] in outlined) print from[i] " -> " outlined[to[i]] }'
}

# loaded NAME: prints that module, and each of ours that modprobe brings in with it.
loaded() {
	local needed
	[[ -f $folder/$1.ko ]] || return 0
	echo "$1"
	for needed in $(/sbin/modinfo -F depends "$folder/$1.ko" | tr , ' '); do
		loaded "$needed"
	done
}

# driver NAME PEER.ko
driver() {
	local module sum=0 places=0
	for module in $(loaded "$1" | sort -u); do
		sum=$((sum + $(code "$folder/$module.ko")))
		places=$((places + $(panics "$folder/$module.ko" | wc -l)))
	done
	printf '%-18s %7d %7d %7d   %-11s %7d\n' "$1" "$sum" "$places" "$(code "$folder/$1.ko")" \
		"$(basename "$2" .ko)" "$(code "$2")"
}

need kmod=/sbin/modinfo
setup_production_kernel
built=$(make -s -C "$ROOT" modules KDIR="$KDIR" LLVM="$LLVM" | grep '\.ko$')
folder=$(dirname "$(tail -n 1 <<<"$built")")
bridges=$KDIR/drivers/gpu/drm/bridge

printf '%-18s %7s %7s %7s   %-11s %7s\n' "with its wrappers" code panics alone "C peer" code
driver ds90cr2x6a "$bridges/lvds-codec.ko"
driver ds99r10x "$bridges/lvds-codec.ko"
driver ds90c387r "$bridges/ti-tfp410.ko"
driver ds90ur910q "$KDIR/drivers/media/i2c/tc358743.ko"
driver serdes_camera "$KDIR/drivers/media/i2c/tc358743.ko"

printf '\n%-18s %7s %7s %7s\n' "each module" code panics data
while read -r module; do
	printf '%-18s %7d %7d %7d\n' "$(basename "$module" .ko)" "$(code "$module")" \
		"$(panics "$module" | wc -l)" "$(size_of "$module" '^\\.(rodata|data|bss)')"
done <<<"$built" | awk '{ print; for (i = 2; i <= 4; i++) sum[i] += $i }
	END { printf "%-18s %7d %7d %7d\n", "all", sum[2], sum[3], sum[4] }'

(($#)) || exit 0
while read -r module; do
	printf '\n%s\n' "${module##*/}"
	"$(llvm_tool llvm-nm)" --demangle --print-size --size-sort --reverse-sort --radix=d "$module" |
		awk -v most="$1" '$3 ~ /[Tt]/ && shown++ < most { $1 = $3 = ""; $2 += 0; print }'
	panics "$module" | sort | uniq -c
done <<<"$built"

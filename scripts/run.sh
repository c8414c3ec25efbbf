#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# run.sh [-b BOARD.dtso] [-o DIR] [SCRIPT [ARGUMENT...]]
#
# Boots a board and runs SCRIPT in it; without one, a shell on standard input. The guest sees the
# checkout at /src and DIR at /out. Documentation/serdes/testing.rst lists the header lines that
# SCRIPT can carry. SERDES_IMAGE names a folder from scripts/qemu/image.sh to boot as it is.

source "$(dirname "$0")/setup/all.sh"
source "$ROOT/scripts/qemu/console.sh"

# header NAME DEFAULT [ERE]: prints that setting of the script's, which must match ERE.
header() {
	local value
	value=$(script_header "$work/job/script" "$1")
	value=${value:-$2}
	[[ $value =~ ^(${3:-.*})$ ]] || die "$script: '# $1: $value' must match $3"
	printf '%s\n' "$value"
}

quote() {
	printf "'%s'" "${1//\'/\'\\\'\'}"
}

# share SLOT TAG FOLDER [OPTION]
share() {
	options+=(-fsdev "local,id=$2,path=${3//,/,,},security_model=none,multidevs=remap${4:+,$4}"
		-device "virtio-9p-device,bus=virtio-mmio-bus.$1,fsdev=$2,mount_tag=$2")
}

clean_up() {
	if [[ -n $guest ]]; then
		kill "$guest" 2>/dev/null || true
		wait "$guest" || true
	fi
	rm -rf "$work"
}

board='' out='' guest=''
while getopts b:o: flag; do
	case $flag in
	b) board=$OPTARG ;;
	o) out=$OPTARG ;;
	*) die "usage: $0 [-b BOARD.dtso] [-o DIR] [SCRIPT [ARGUMENT...]]" ;;
	esac
done
shift $((OPTIND - 1))
script=${1:-}
shift $(($# > 0))

work=$(mktemp -d)
trap clean_up EXIT
mkdir "$work/job"
interactive=no
if [[ -n $script ]]; then
	[[ -r $script && ! -d $script ]] || die "cannot read the script $script"
	tr -d '\r' <"$script" >"$work/job/script"
elif [[ -t 0 ]]; then
	interactive=yes
	: >"$work/job/script"
else
	cat >"$work/job/script"
fi

if [[ -z $board ]]; then
	board=$(header board dts/virt-demo.dtso)
	[[ $board == none || $board == /* ]] || board=$ROOT/$board
fi
[[ $board == none || -f $board ]] || die "cannot read the board $board"
timeout=${TIMEOUT:-$(header timeout 600 '[1-9][0-9]*')}
[[ $timeout =~ ^[1-9][0-9]*$ ]] || die "TIMEOUT=$timeout is not a number of seconds"
modules=$(header modules auto)
cpus=$(header cpus 1 '[1-4]')
icount=$(header icount no 'yes|no')
leaks=$(header leaks yes 'yes|no')
clients=$(header clients no 'yes|no')
violations=$(header violations '')
cmdline=$(kernel_cmdline "$leaks")
[[ $interactive == no ]] || cmdline+=" loglevel=5"
cmdline+=" $(header cmdline '')"

use_image "$work"
image=$SERDES_IMAGE

# Runs that overlap get build/run, build/run-2 and so on.
if [[ -z $out ]]; then
	mkdir -p "$BUILD"
	out=$BUILD/run slot=1
	until exec 7>"$out.lock" && flock -n 7; do
		out=$BUILD/run-$((++slot))
	done
	rm -rf "$out"
fi
mkdir -p "$out"
out=$(realpath "$out")

board_dtb "$image/source" "$board" "$out/board.dtb" "$cpus"
mkdir "$work/job/boards"
read -ra patterns <<<"$(header overlays '')"
for pattern in "${patterns[@]}"; do
	overlays=$(cd "$ROOT" && compgen -G "$pattern") || die "$script: no overlay matches $pattern"
	while read -r overlay; do
		compiled=$work/job/boards/$(basename "$overlay" .dtso).dtbo
		[[ ! -e $compiled ]] || die "$script: two overlays are named ${overlay##*/}"
		compile_overlay "$image/source" "$ROOT/$overlay" "$compiled"
		# The kernel refuses an overlay with symbols if its own tree has none.
		fdtput -r "$compiled" /__symbols__ 2>/dev/null || true
	done <<<"$overlays"
done
add_rig "$image" "$work/job" "$out/board.dtb"
{
	echo "interactive=$interactive leaks=$leaks modules=$(quote "$modules")"
	printf 'set --'
	for argument; do
		printf ' %s' "$(quote "$argument")"
	done
	echo
} >"$work/job/settings"
{ cat "$image/initramfs.cpio" && archive "$work/job"; } >"$work/initrd"
[[ $clients == no ]] || clients_archive >>"$work/initrd"

options=(-kernel "$image/Image" -initrd "$work/initrd" -dtb "$out/board.dtb" -append "$cmdline")
share 0 src "$ROOT" readonly=on
share 1 out "$out"
# One instruction a nanosecond, and no waiting while idle: times no longer depend on the host.
[[ $icount == no ]] || options+=(-icount "shift=0,sleep=off" -rtc clock=vm)

if [[ $interactive == yes ]]; then
	(qemu "$cpus" "${options[@]}" -serial chardev:console -mon console \
		-chardev "stdio,id=console,mux=on,signal=off,logfile=${work//,/,,}/console")
	split_console "$out" "$timeout" 1 <"$work/console" >/dev/null
else
	mkfifo "$work"/{keyboard,console}
	exec 3<>"$work/keyboard"
	qemu "$cpus" "${options[@]}" -serial stdio <&3 >"$work/console" 7>&- &
	guest=$!
	if ! split_console "$out" "$timeout" 3 <"$work/console"; then
		say "The end of $out/kernel.log:"
		tail -n 60 "$out/kernel.log" >&2
		die "the guest hung; it has $BOOT_SECONDS s to boot and $timeout s for the script"
	fi
fi
judge "$out" "$violations"

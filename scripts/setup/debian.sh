# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Debian packages: installing them on the host, and fetching them from another
# suite without touching the host's apt set-up.

is_debian() {
	grep -qx 'ID=debian' /etc/os-release 2>/dev/null
}

as_root() {
	if ((EUID == 0)); then
		"$@"
	else
		sudo "$@"
	fi
}

# Whether a command (`flex`), a file (`/usr/include/elf.h`) or a header
# (`<libelf.h>`) is there.
have() {
	case $1 in
	/*) compgen -G "$1" >/dev/null ;;
	\<*) cc -E -include "${1:1:-1}" - </dev/null &>/dev/null ;;
	*) command -v "$1" >/dev/null ;;
	esac
}

# need PACKAGE[=PROOF]...
#
# Installs each package whose PROOF (see `have`; by default the package's own
# name) is absent. Away from Debian, lists them instead.
need() {
	local item missing=()
	for item; do
		have "${item#*=}" || missing+=("${item%%=*}")
	done
	((${#missing[@]})) || return 0
	mapfile -t missing < <(printf '%s\n' "${missing[@]}" | sort -u)

	is_debian || die "install your system's equivalents of these Debian packages: ${missing[*]}"
	say "These packages will be installed: ${missing[*]}"
	if ((EUID != 0)); then
		have sudo || die "sudo is missing; as root, run: apt-get install ${missing[*]}"
		sudo -v
	fi
	step "Installing packages" apt_install "${missing[@]}"
}

apt_install() {
	local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -o DPkg::Lock::Timeout=600)
	# One unreachable third-party source must not stop the install.
	as_root "${apt[@]}" update || true
	as_root "${apt[@]}" install -y --no-install-recommends "$@"
}

# Prints the Debian mirror that the host uses, or DEBIAN_MIRROR.
debian_mirror() {
	local mirror=${DEBIAN_MIRROR:-} scratch
	if [[ -z $mirror ]] && is_debian; then
		# With --no-release-info this works before the first `apt-get update`.
		# shellcheck disable=SC2016
		scratch=$(apt-get indextargets --no-release-info --format '$(RELEASE) $(COMPONENT) $(REPO_URI)')
		mirror=$(awk -v suite="$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)" \
			'$1 == suite && $2 == "main" && $3 !~ /^cdrom:/ { print $3; exit }' <<<"$scratch")
	fi
	[[ -n $mirror ]] || die "apt's sources name no Debian mirror; set DEBIAN_MIRROR to one"
	printf '%s\n' "$mirror"
}

# private_apt DIR SUITE ARCH ARGUMENT...
#
# Runs apt-get on SUITE alone, with all its state in DIR and nothing installed.
# APT_KIND=deb-src makes it see source packages instead of binary ones.
private_apt() {
	local dir=$1 suite=$2 arch=$3 mirror
	shift 3
	local apt=(apt-get -o "Dir::Etc::SourceList=$dir/sources.list" -o Dir::Etc::SourceParts=/dev/null
		-o Dir::Etc::PreferencesParts=/dev/null -o "Dir::State=$dir" -o "Dir::State::Status=$dir/status"
		-o "Dir::Cache=$dir" -o "APT::Architecture=$arch" -o "APT::Architectures=$arch"
		-o "APT::Sandbox::User=$(id -un)" -o Acquire::Languages=none -o Acquire::Retries=3)
	if [[ ! -d $dir ]]; then
		mirror=$(debian_mirror)
		mkdir -p "$dir/lists/partial" "$dir/archives/partial"
		: >"$dir/status"
		echo "${APT_KIND:-deb} [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg]" \
			"$mirror $suite main" >"$dir/sources.list"
		"${apt[@]}" --error-on=any update
	fi
	"${apt[@]}" "$@"
}

APT_NEEDS=(apt=apt-get dpkg=dpkg-deb xz-utils=xz
	debian-archive-keyring=/usr/share/keyrings/debian-archive-keyring.gpg)

need_private_apt() {
	need "${APT_NEEDS[@]}"
}

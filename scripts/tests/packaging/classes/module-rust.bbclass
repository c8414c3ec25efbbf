# SPDX-License-Identifier: GPL-2.0
#
# Stands in for Yocto 6.0's class of this name, those that it inherits and make-mod-scripts. It
# runs make with the arguments and the environment that they do.

export ARCH = "arm64"
export OS = "linux"
export CROSS_COMPILE = "${TARGET_PREFIX}"
export KBUILD_OUTPUT = "${STAGING_KERNEL_BUILDDIR}"
export KERNEL_VERSION
export LOCALVERSION = ""
# The tools for user space are in the environment too, and must not be used.
export CC = "false"
export LD = "false"
export AR = "false"

PATH_MAPS = "-ffile-prefix-map=${S}=${TARGET_DBGSRC_DIR} \
    -ffile-prefix-map=${STAGING_KERNEL_DIR}=/usr/src/kernel \
    -ffile-prefix-map=${STAGING_KERNEL_BUILDDIR}=/usr/src/kernel"
TOOLS = "CC='${TARGET_PREFIX}gcc  -fuse-ld=bfd ${PATH_MAPS} ' LD='${TARGET_PREFIX}ld.bfd ' \
    OBJCOPY='${TARGET_PREFIX}objcopy ' STRIP=${TARGET_PREFIX}strip O=${STAGING_KERNEL_BUILDDIR}"
ARCHIVER = "AR='${TARGET_PREFIX}ar '"

EXTRA_OEMAKE += "KERNEL_SRC=${STAGING_KERNEL_DIR}"
EXTRA_OEMAKE:append = " KRUSTFLAGS=' --remap-path-prefix=${S}=${TARGET_DBGSRC_DIR} '"
MAKE_TARGETS ??= ""

python () {
    chosen = d.getVar("PACKAGECONFIG").split()
    arguments = []
    for feature, fields in d.getVarFlags("PACKAGECONFIG").items():
        on, off, *_ = f"{fields},".split(",")
        arguments.append(on if feature in chosen else off)
    d.setVar("PACKAGECONFIG_CONFARGS", " ".join(arguments))
}

do_unpack[cleandirs] = "${UNPACKDIR}"
python do_unpack () {
    fetcher = bb.fetch2.Fetch(d.getVar("SRC_URI").split(), d)
    fetcher.download()
    fetcher.unpack(d.getVar("UNPACKDIR"))
}

do_prepare_kernel () {
    for target in prepare scripts_basic scripts; do
        make ${PARALLEL_MAKE} HOSTCC=gcc HOSTCFLAGS='-O2 -pipe' HOSTLDFLAGS=-Wl,-O1 HOSTCPP='gcc -E' \
            CROSS_COMPILE=${TARGET_PREFIX} ${TOOLS} ${ARCHIVER} -C ${STAGING_KERNEL_DIR} $target \
            KRUSTFLAGS=' --remap-path-prefix=${TMPDIR}/work-shared=/usr/src/debug/make-mod-scripts/1.0'
    done
}

do_compile[dirs] = "${B}"
do_compile () {
    make ${PARALLEL_MAKE} ${EXTRA_OEMAKE} ${TOOLS} ${ARCHIVER} KERNEL_PATH=${STAGING_KERNEL_DIR} \
        KERNEL_VERSION=${KERNEL_VERSION} KBUILD_EXTRA_SYMBOLS= ${MAKE_TARGETS}
}

do_install[cleandirs] = "${D}"
do_install[dirs] = "${B}"
do_install () {
    make ${PARALLEL_MAKE} ${EXTRA_OEMAKE} ${TOOLS} DEPMOD=echo KBUILD_EXTRA_SYMBOLS= \
        MODLIB=${D}/lib/modules/${KERNEL_VERSION} INSTALL_FW_PATH=${D}/lib/firmware modules_install
    # The class warns without it.
    test -f Module.symvers
}

# What do_configure does when a recipe's settings have changed.
do_reconfigure[dirs] = "${B}"
do_reconfigure () {
    make ${EXTRA_OEMAKE} clean
}

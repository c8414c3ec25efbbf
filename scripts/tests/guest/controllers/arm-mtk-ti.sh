# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# The kernel's tidss, mtk_dpi and pl111 in front of the chips.
#
# board: scripts/tests/boards/rig/controllers-arm-mtk-ti.dtso
# cmdline: drm_kms_helper.fbdev_emulation=0
# modules: none
# icount: yes
# leaks: no

. /src/scripts/tests/guest/controllers/lib.sh

# pl111 gives its clock a fixed name, so only one can be bound at a time.
echo 0 >/sys/bus/amba/drivers_autoprobe
modprobe -a serdes_sim ds90c387r ds90cr2x6a ds99r10x && load_rig || exit

chain am625_sk 480x272
for name in tidss_low tidss_ddr tidss_encoder tidss_encoder_low oldi_jeida oldi_vesa oldi_216a \
	oldi_low mt8183_low mt8183_dual mt8183_ds99r mt8173_ds99r; do
	chain $name
done

transfers() {
	sim_get chip-mt8183_ddr i2c-transfers
}

before=$(transfers)
if chain mt8183_ddr; then
	check "an enable and a disable take at most 4 transfers" at_most $(($(transfers) - before)) 4
fi

# Its removal leaves the DRM core's polling on.
echo N >/sys/module/drm_kms_helper/parameters/poll
for name in pl111_ds99r pl111_low pl111_ddr pl111_converter; do
	device=$(basename /sys/bus/amba/devices/*."$name")
	echo "$device" >/sys/bus/amba/drivers_probe
	! chain $name || unbind amba drm-clcd-pl111 "$device"
done

check "no chain of the board was left out" all_were_tried

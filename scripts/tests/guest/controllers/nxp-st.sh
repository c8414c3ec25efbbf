# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# The kernel's mxsfb, lcdif, fsl-ldb, imx93-pdfc, ltdc and lvds-encoder in front of the chips.
#
# board: scripts/tests/boards/rig/controllers-nxp-st.dtso
# cmdline: drm_kms_helper.fbdev_emulation=0
# modules: serdes_sim ds90c387r ds90cr2x6a ds99r10x
# icount: yes
# leaks: no

. /src/scripts/tests/guest/controllers/lib.sh

chain imx8mp_evk 640x480
for name in imx8mp_vesa_low imx93_216a imx93_low imx93_ddr ltdc_ds99r ltdc_low ltdc_ddr ltdc_dual \
	ltdc_encoder_low mxsfb_low mxsfb_ddr mxsfb_converter mxsfb_encoder mxsfb_encoder_low; do
	chain $name
done

# mxsfb leaves the connector to the chain, so it is the DS99R102's.
if chain mxsfb_edid; then
	check "the connector has the EDID of a bridge in the middle of its chain" \
		equal "$(cat "/sys/class/drm/${CARD##*/}"-*/edid | wc -c)" 128
fi

console_starts() {
	set -- "$PLATFORM"/*."$NAME"
	unbind platform mxsfb "${1##*/}" &&
		echo Y >/sys/module/drm_kms_helper/parameters/fbdev_emulation &&
		bind platform mxsfb "${1##*/}" &&
		wait_for contains "/sys/kernel/debug/serdes/deser-$NAME/status" '^link: down'
}

stays_on() {
	local before
	before=$(sim_get "chip-$NAME" power-ups) && sleep 2 && sim_is "chip-$NAME" power on &&
		sim_is "chip-$NAME" power-ups "$before"
}

shows_console() {
	sim_panel "pins-$NAME" >console.ppm && sim_panel "panel-$NAME" >picture &&
		sim_is "panel-$NAME" status ok && picture same -b 6 console.ppm picture &&
		[ "$(tail -c $((128 * 120 * 3)) picture | tr -d '\0' | wc -c)" -gt 0 ]
}

if chain mxsfb_ds99r; then
	sim_set "deser-$NAME" cable out
	check "mxsfb's framebuffer console starts with the cable out" console_starts
	check "it does not cycle the chain" stays_on
	check "and the backlight is off" sim_is "panel-$NAME" pin-backlight 0
	printf '\033[?25lconsole\n' >/dev/tty1
	sim_set "deser-$NAME" cable in
	check "with the cable in, the panel shows its text" wait_for shows_console
fi

check "no chain of the board was left out" all_were_tried

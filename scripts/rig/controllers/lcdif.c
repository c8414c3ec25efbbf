// SPDX-License-Identifier: GPL-2.0
/*
 * The LCDIF of the i.MX8M Plus and i.MX93, as imx-lcdif uses it, and what
 * follows it in their media blocks: fsl-ldb's serializer, or imx93-pdfc's pins.
 */

#include "controller.h"

#define CTRL			0x000
#define  CTRL_INVERT_CLOCK	BIT(3)
#define  CTRL_INVERT_DE		BIT(2)
#define DISP_PARA		0x010
#define  DISP_PARA_ON		BIT(31)
#define  DISP_PARA_PATTERN	GENMASK(29, 26)
#define DISP_SIZE		0x014
#define INT_STATUS		0x024
#define INT_ENABLE		0x028
#define  INT_BLANK		BIT(2)
#define LAYER_PITCH		0x208
#define LAYER_ADDRESS		0x20c
#define LAYER_CTRL		0x214
#define  LAYER_ENABLE		BIT(31)
#define  LAYER_LOAD		BIT(30)
#define  LAYER_FORMAT		GENMASK(27, 24)
#define  LAYER_ARGB8888		9

#define IMX8MP_LDB		0x05c
#define IMX8MP_LVDS		0x128
#define IMX93_LDB		0x020
#define IMX93_LVDS		0x024
#define  LDB_JEIDA		BIT(6)
#define  LDB_24_BITS		BIT(5)
#define  LDB_SPLIT		BIT(4)
#define  LDB_CHANNEL_0		BIT(0)
#define  LVDS_IMX93_OFF		BIT(1)
#define  LVDS_CHANNEL_0		BIT(0)
#define IMX93_MUX		0x060
#define  MUX_FORMAT		GENMASK(10, 8)
#define  MUX_RGB666		1

/* A layer's new settings are loaded at once, not at the next frame. */
static void lcdif_write(struct rig_block *block, u32 offset, u32 value)
{
	if (offset == INT_STATUS)
		rig_clear_bits(block, offset, value);
	else
		rig_set(block, offset, offset == LAYER_CTRL ? value & ~LAYER_LOAD : value);
}

static void lcdif_end_frame(struct rig_block *block)
{
	rig_set_bits(block, INT_STATUS, INT_BLANK);
}

static bool lcdif_interrupts(const struct rig_block *block)
{
	return rig_get(block, INT_STATUS) & rig_get(block, INT_ENABLE);
}

static void lcdif_decode(const struct rig_block *block, struct rig_output *output)
{
	struct serdes_sim_video *video = &output->video;
	u32 layer = rig_get(block, LAYER_CTRL);

	output->running = rig_get(block, DISP_PARA) & DISP_PARA_ON;
	output->sending = true;
	video->bus = rig_get(block, DISP_PARA) & DISP_PARA_PATTERN ? SERDES_SIM_OTHER :
								      SERDES_SIM_RGB888;
	video->width = lower_16_bits(rig_get(block, DISP_SIZE));
	video->height = upper_16_bits(rig_get(block, DISP_SIZE));
	video->valid_on_rising = rig_get(block, CTRL) & CTRL_INVERT_CLOCK;
	video->de_low = rig_get(block, CTRL) & CTRL_INVERT_DE;

	if (layer & LAYER_ENABLE && FIELD_GET(LAYER_FORMAT, layer) == LAYER_ARGB8888)
		output->address = rig_get(block, LAYER_ADDRESS);
	output->pitch = lower_16_bits(rig_get(block, LAYER_PITCH));
}

/* Assumed: DE goes onto the lanes as the LCDIF gives it. */
static void ldb_decode(const struct rig_controller *controller, struct rig_output *output, u32 ldb,
		       bool powered)
{
	struct serdes_sim_video *video = &output->video;

	output->sending = powered && ldb & LDB_CHANNEL_0 &&
			  controller->clocks[RIG_CLOCK_SERIAL].enabled;

	if (video->bus != SERDES_SIM_RGB888 || ldb & LDB_SPLIT ||
	    rig_khz(controller, RIG_CLOCK_SERIAL) != 7 * video->clock_khz)
		video->bus = SERDES_SIM_OTHER;
	else if (!(ldb & LDB_24_BITS))
		video->bus = SERDES_SIM_JEIDA_18;
	else
		video->bus = ldb & LDB_JEIDA ? SERDES_SIM_JEIDA_24 : SERDES_SIM_VESA_24;
}

/* It has no parallel pins. */
static void imx8mp_decode(const struct rig_controller *controller, struct rig_output *output)
{
	lcdif_decode(&controller->block, output);
	ldb_decode(controller, output, rig_glue(controller, IMX8MP_LDB),
		   rig_glue(controller, IMX8MP_LVDS) & LVDS_CHANNEL_0);
}

static void imx93_decode(const struct rig_controller *controller, struct rig_output *output)
{
	u32 lvds = rig_glue(controller, IMX93_LVDS) & (LVDS_IMX93_OFF | LVDS_CHANNEL_0);
	u32 format = FIELD_GET(MUX_FORMAT, rig_glue(controller, IMX93_MUX));

	lcdif_decode(&controller->block, output);
	if (controller->lvds)
		ldb_decode(controller, output, rig_glue(controller, IMX93_LDB),
			   lvds == LVDS_CHANNEL_0);
	else if (format == MUX_RGB666 && output->video.bus == SERDES_SIM_RGB888)
		output->video.bus = SERDES_SIM_RGB666;
	else if (format)
		output->video.bus = SERDES_SIM_OTHER;
}

const struct rig_controller_model rig_imx8mp_lcdif = {
	.size = LAYER_CTRL + sizeof(u32),
	.write = lcdif_write,
	.end_frame = lcdif_end_frame,
	.interrupts = lcdif_interrupts,
	.decode = imx8mp_decode,
};

const struct rig_controller_model rig_imx93_lcdif = {
	.size = LAYER_CTRL + sizeof(u32),
	.write = lcdif_write,
	.end_frame = lcdif_end_frame,
	.interrupts = lcdif_interrupts,
	.decode = imx93_decode,
};

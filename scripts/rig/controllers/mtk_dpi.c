// SPDX-License-Identifier: GPL-2.0
/* MediaTek's DPI, as mtk_dpi uses it, behind the stand-in of mmsys.c. */

#include "controller.h"

#define EN			0x00
#define RESET			0x04
#define OUTPUT			0x14
#define  OUTPUT_LOW_HALF_FIRST	BIT(17)
#define  OUTPUT_FALLING		BIT(15)
#define  OUTPUT_INVERT_DE	BIT(12)
#define SIZE			0x18
#define DDR			0x1c
#define  DDR_ENABLE		BIT(0)

/* In the syscon. */
#define MMSYS_ADDRESS		0x0
#define MMSYS_PITCH		0x4

static void mtk_dpi_decode(const struct rig_controller *controller, struct rig_output *output)
{
	const struct rig_block *block = &controller->block;
	struct serdes_sim_video *video = &output->video;
	u32 setting = rig_get(block, OUTPUT);

	output->running = rig_get(block, EN) && !rig_get(block, RESET);
	output->sending = true;
	video->bus = SERDES_SIM_RGB888;
	video->width = lower_16_bits(rig_get(block, SIZE));
	video->height = upper_16_bits(rig_get(block, SIZE));
	/* Assumed: the edge that the driver calls falling is the one to sample on. */
	video->valid_on_rising = !(setting & OUTPUT_FALLING);
	video->de_low = setting & OUTPUT_INVERT_DE;

	if (rig_get(block, DDR) & DDR_ENABLE) {
		video->bus = setting & OUTPUT_LOW_HALF_FIRST ? SERDES_SIM_DDR : SERDES_SIM_OTHER;
		/* The block's clock has a cycle for each half. */
		video->clock_khz /= 2;
	}

	output->address = rig_glue(controller, MMSYS_ADDRESS);
	output->pitch = rig_glue(controller, MMSYS_PITCH);
}

/* The driver programs what a bridge asks for, even a format that it does not list for the SoC. */
static void mt8173_decode(const struct rig_controller *controller, struct rig_output *output)
{
	mtk_dpi_decode(controller, output);
	if (output->video.bus != SERDES_SIM_RGB888)
		output->video.bus = SERDES_SIM_OTHER;
}

static void mt8183_decode(const struct rig_controller *controller, struct rig_output *output)
{
	mtk_dpi_decode(controller, output);
	if (output->video.bus != SERDES_SIM_DDR)
		output->video.bus = SERDES_SIM_OTHER;
}

const struct rig_controller_model rig_mt8173_dpi = {
	.size = DDR + sizeof(u32),
	.decode = mt8173_decode,
};

const struct rig_controller_model rig_mt8183_dpi = {
	.size = DDR + sizeof(u32),
	.decode = mt8183_decode,
};

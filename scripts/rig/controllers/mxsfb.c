// SPDX-License-Identifier: GPL-2.0
/* The eLCDIF of the i.MX28, as mxsfb uses it. */

#include "controller.h"

/* Each register is followed by two that set and clear its bits. */
#define ALIAS			0xf
#define ALIAS_SET		0x4
#define ALIAS_CLEAR		0x8

#define CTRL			0x00
#define  CTRL_DOTCLK		BIT(17)
#define  CTRL_LINES		GENMASK(11, 10)
#define  CTRL_WORD		GENMASK(9, 8)
#define  CTRL_RUN		BIT(0)
#define CTRL1			0x10
#define  CTRL1_DONE_ENABLE	BIT(13)
#define  CTRL1_DONE		BIT(9)
#define TRANSFER_COUNT		0x30
#define NEXT_BUF		0x50
#define VDCTRL0			0x70
#define  VDCTRL0_FALLING	BIT(25)
#define  VDCTRL0_DE_HIGH	BIT(24)
#define VDCTRL4			0xb0
#define  VDCTRL4_SYNCS		BIT(18)

#define BITS_18			2
#define BITS_24			3

static void mxsfb_write(struct rig_block *block, u32 offset, u32 value)
{
	if ((offset & ALIAS) == ALIAS_SET)
		rig_set_bits(block, offset & ~ALIAS, value);
	else if ((offset & ALIAS) == ALIAS_CLEAR)
		rig_clear_bits(block, offset & ~ALIAS, value);
	else
		rig_set(block, offset, value);

	if (!(rig_get(block, CTRL) & CTRL_DOTCLK))
		rig_clear_bits(block, CTRL, CTRL_RUN);
}

static void mxsfb_end_frame(struct rig_block *block)
{
	rig_set_bits(block, CTRL1, CTRL1_DONE);
}

static bool mxsfb_interrupts(const struct rig_block *block)
{
	return rig_get(block, CTRL1) & CTRL1_DONE && rig_get(block, CTRL1) & CTRL1_DONE_ENABLE;
}

static void mxsfb_decode(const struct rig_controller *controller, struct rig_output *output)
{
	const struct rig_block *block = &controller->block;
	struct serdes_sim_video *video = &output->video;
	u32 ctrl = rig_get(block, CTRL);

	output->running = ctrl & CTRL_RUN;
	output->sending = rig_get(block, VDCTRL4) & VDCTRL4_SYNCS;
	video->width = lower_16_bits(rig_get(block, TRANSFER_COUNT));
	video->height = upper_16_bits(rig_get(block, TRANSFER_COUNT));
	video->valid_on_rising = !(rig_get(block, VDCTRL0) & VDCTRL0_FALLING);
	video->de_low = !(rig_get(block, VDCTRL0) & VDCTRL0_DE_HIGH);

	if (FIELD_GET(CTRL_LINES, ctrl) == BITS_24)
		video->bus = SERDES_SIM_RGB888;
	else if (FIELD_GET(CTRL_LINES, ctrl) == BITS_18)
		video->bus = SERDES_SIM_RGB666;
	else
		video->bus = SERDES_SIM_OTHER;

	if (FIELD_GET(CTRL_WORD, ctrl) == BITS_24)
		output->address = rig_get(block, NEXT_BUF);
	output->pitch = video->width * sizeof(u32);
}

const struct rig_controller_model rig_mxsfb = {
	.size = VDCTRL4 + sizeof(u32),
	.write = mxsfb_write,
	.end_frame = mxsfb_end_frame,
	.interrupts = mxsfb_interrupts,
	.decode = mxsfb_decode,
};

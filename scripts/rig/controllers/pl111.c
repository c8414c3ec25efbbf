// SPDX-License-Identifier: GPL-2.0
/* Arm's PL111, as its driver uses it. */

#include "controller.h"

#define TIM0			0x00
#define  TIM0_WIDTH		GENMASK(7, 2)
#define TIM1			0x04
#define  TIM1_HEIGHT		GENMASK(9, 0)
#define TIM2			0x08
#define  TIM2_DIVIDER_HIGH	GENMASK(31, 27)
#define  TIM2_NO_DIVIDER	BIT(26)
#define  TIM2_INVERT_DE		BIT(14)
#define  TIM2_INVERT_CLOCK	BIT(13)
#define  TIM2_DIVIDER_LOW	GENMASK(4, 0)
#define BASE			0x10
#define CONTROL			0x18
#define  CONTROL_POWER		BIT(11)
#define  CONTROL_FORMAT		GENMASK(10, 1)
#define  CONTROL_TFT_XRGB8888	0x95
#define  CONTROL_ENABLE		BIT(0)
#define IRQ_ENABLE		0x1c
#define IRQ_MASKED		0x24
#define IRQ_CLEAR		0x28
#define  IRQ_NEXT_BASE		BIT(2)

static void pl111_write(struct rig_block *block, u32 offset, u32 value)
{
	if (offset == IRQ_CLEAR)
		rig_clear_bits(block, IRQ_MASKED, value);
	else
		rig_set(block, offset, value);
}

static void pl111_end_frame(struct rig_block *block)
{
	rig_set_bits(block, IRQ_MASKED, rig_get(block, IRQ_ENABLE) & IRQ_NEXT_BASE);
}

static bool pl111_interrupts(const struct rig_block *block)
{
	return rig_get(block, IRQ_MASKED);
}

static void pl111_decode(const struct rig_controller *controller, struct rig_output *output)
{
	const struct rig_block *block = &controller->block;
	struct serdes_sim_video *video = &output->video;
	u32 control = rig_get(block, CONTROL);
	u32 tim2 = rig_get(block, TIM2);

	output->running = control & CONTROL_ENABLE;
	output->sending = control & CONTROL_POWER;
	video->bus = SERDES_SIM_RGB888;
	video->width = (FIELD_GET(TIM0_WIDTH, rig_get(block, TIM0)) + 1) * 16;
	video->height = FIELD_GET(TIM1_HEIGHT, rig_get(block, TIM1)) + 1;
	video->valid_on_rising = tim2 & TIM2_INVERT_CLOCK;
	video->de_low = tim2 & TIM2_INVERT_DE;
	if (!(tim2 & TIM2_NO_DIVIDER))
		video->clock_khz /= FIELD_GET(TIM2_DIVIDER_HIGH, tim2) * 32 +
				    FIELD_GET(TIM2_DIVIDER_LOW, tim2) + 2;

	if (FIELD_GET(CONTROL_FORMAT, control) == CONTROL_TFT_XRGB8888)
		output->address = rig_get(block, BASE);
	output->pitch = video->width * sizeof(u32);
}

const struct rig_controller_model rig_pl111 = {
	.size = IRQ_CLEAR + sizeof(u32),
	.write = pl111_write,
	.end_frame = pl111_end_frame,
	.interrupts = pl111_interrupts,
	.decode = pl111_decode,
};

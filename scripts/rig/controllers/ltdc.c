// SPDX-License-Identifier: GPL-2.0
/* Version 1.3 of the STM32's LTDC, with one layer, as its driver uses it. */

#include "controller.h"

#define IDR			0x00
#define  IDR_1_3		0x010300
#define LCR			0x04
#define BPCR			0x0c
#define AWCR			0x10
#define GCR			0x18
#define  GCR_INVERT_DE		BIT(29)
#define  GCR_INVERT_CLOCK	BIT(28)
#define  GCR_ENABLE		BIT(0)
#define GC2R			0x20
#define  GC2R_64_BIT_BUS	0x30
#define IER			0x34
#define ISR			0x38
#define ICR			0x3c
#define  IRQ_LINE		BIT(0)
#define LAYER_CONTROL		0x84
#define  LAYER_ENABLE		BIT(0)
#define LAYER_FORMAT		0x94
#define  LAYER_ARGB8888		0
#define LAYER_ADDRESS		0xac
#define LAYER_LENGTH		0xb0

static void ltdc_reset(struct rig_block *block)
{
	rig_set(block, IDR, IDR_1_3);
	rig_set(block, LCR, 1);
	rig_set(block, GC2R, GC2R_64_BIT_BUS);
}

static void ltdc_write(struct rig_block *block, u32 offset, u32 value)
{
	if (offset == ICR)
		rig_clear_bits(block, ISR, value);
	else
		rig_set(block, offset, value);
}

static void ltdc_end_frame(struct rig_block *block)
{
	rig_set_bits(block, ISR, IRQ_LINE);
}

static bool ltdc_interrupts(const struct rig_block *block)
{
	return rig_get(block, ISR) & rig_get(block, IER);
}

static void ltdc_decode(const struct rig_controller *controller, struct rig_output *output)
{
	const struct rig_block *block = &controller->block;
	struct serdes_sim_video *video = &output->video;
	/* Both count from the start of the syncs. */
	u32 size = rig_get(block, AWCR) - rig_get(block, BPCR);

	output->running = rig_get(block, GCR) & GCR_ENABLE;
	output->sending = true;
	video->bus = SERDES_SIM_RGB888;
	video->width = upper_16_bits(size);
	video->height = lower_16_bits(size);
	video->valid_on_rising = rig_get(block, GCR) & GCR_INVERT_CLOCK;
	video->de_low = rig_get(block, GCR) & GCR_INVERT_DE;

	if (rig_get(block, LAYER_CONTROL) & LAYER_ENABLE &&
	    rig_get(block, LAYER_FORMAT) == LAYER_ARGB8888)
		output->address = rig_get(block, LAYER_ADDRESS);
	output->pitch = upper_16_bits(rig_get(block, LAYER_LENGTH));
}

const struct rig_controller_model rig_ltdc = {
	.size = LAYER_LENGTH + sizeof(u32),
	.reset = ltdc_reset,
	.write = ltdc_write,
	.end_frame = ltdc_end_frame,
	.interrupts = ltdc_interrupts,
	.decode = ltdc_decode,
};

// SPDX-License-Identifier: GPL-2.0
/*
 * The AM625's display subsystem, as tidss uses it: the first plane into the
 * first video port and its OLDI, or into the second and its parallel pins.
 */

#include "controller.h"

#define PORTS			2
#define OLDI_PORT		0
#define DPI_PORT		1

#define SYSSTATUS		0x0020
#define  SYSSTATUS_RESETS_DONE	(GENMASK(6, 5) | GENMASK(2, 0))
#define IRQ_ENABLE(port)	(0x0070 + 4 * (port))
#define IRQ_STATUS(port)	(0x007c + 4 * (port))
#define  IRQ_VSYNC		BIT(1)
#define  IRQ_FRAME_DONE		BIT(0)
#define PLANE_IRQ_STATUS(plane)	(0x0058 + 4 * (plane))

#define PLANE_ATTRIBUTES	0x2020
#define  PLANE_FORMAT		GENMASK(6, 1)
#define  PLANE_XRGB8888		0x27
#define  PLANE_ENABLE		BIT(0)
#define PLANE_ADDRESS		0x2028
#define PLANE_ROW_INCREMENT	0x221c

#define CONTROL(port)		(0xa004 + 0x1000 * (port))
#define  CONTROL_LINES		GENMASK(10, 8)
#define  LINES_18		2
#define  LINES_24		3
#define  CONTROL_GO		BIT(5)
#define  CONTROL_ENABLE		BIT(0)
#define POLARITY(port)		(0xa04c + 0x1000 * (port))
#define  POLARITY_INVERT_DE	BIT(15)
#define  POLARITY_INVERT_CLOCK	BIT(14)
#define SIZE(port)		(0xa050 + 0x1000 * (port))
#define OLDI			0xa160
#define  OLDI_RUNNING		(BIT(12) | BIT(0))
#define  OLDI_24_BITS		BIT(8)
#define  OLDI_MAP		GENMASK(3, 1)

/* In the syscon. */
#define OLDI_POWER_DOWN		0x100
#define  OLDI_POWER_DOWN_0	(BIT(8) | BIT(0))

static void tidss_reset(struct rig_block *block)
{
	rig_set(block, SYSSTATUS, SYSSTATUS_RESETS_DONE);
}

/* New settings are taken at once, and a frame ends as soon as its port is disabled. */
static void tidss_write(struct rig_block *block, u32 offset, u32 value)
{
	for (int i = 0; i < PORTS; i++) {
		if (offset == IRQ_STATUS(i) || offset == PLANE_IRQ_STATUS(i))
			value = rig_get(block, offset) & ~value;
		if (offset != CONTROL(i))
			continue;
		if (rig_get(block, offset) & ~value & CONTROL_ENABLE)
			rig_set_bits(block, IRQ_STATUS(i), IRQ_FRAME_DONE);
		value &= ~CONTROL_GO;
	}
	rig_set(block, offset, value);
}

static void tidss_end_frame(struct rig_block *block)
{
	for (int i = 0; i < PORTS; i++) {
		if (rig_get(block, CONTROL(i)) & CONTROL_ENABLE)
			rig_set_bits(block, IRQ_STATUS(i), IRQ_VSYNC);
	}
}

static bool tidss_interrupts(const struct rig_block *block)
{
	for (int i = 0; i < PORTS; i++) {
		if (rig_get(block, IRQ_STATUS(i)) & rig_get(block, IRQ_ENABLE(i)))
			return true;
	}

	return false;
}

/* The transmitter's driver states that it takes DE active high, so nothing else is given a bus. */
static void oldi_decode(const struct rig_controller *controller, struct rig_output *output)
{
	static const enum serdes_sim_bus maps[] = {
		SERDES_SIM_JEIDA_18, SERDES_SIM_JEIDA_24, SERDES_SIM_VESA_24,
	};
	struct serdes_sim_video *video = &output->video;
	u32 oldi = rig_get(&controller->block, OLDI);
	u32 map = FIELD_GET(OLDI_MAP, oldi);

	output->sending = (oldi & OLDI_RUNNING) == OLDI_RUNNING &&
			  !(rig_glue(controller, OLDI_POWER_DOWN) & OLDI_POWER_DOWN_0);
	video->clock_khz = rig_khz(controller, RIG_CLOCK_SERIAL) / 7;

	if (map >= ARRAY_SIZE(maps) || video->de_low ||
	    video->bus != (oldi & OLDI_24_BITS ? SERDES_SIM_RGB888 : SERDES_SIM_RGB666))
		video->bus = SERDES_SIM_OTHER;
	else
		video->bus = maps[map];
}

static void tidss_decode(const struct rig_controller *controller, struct rig_output *output)
{
	const struct rig_block *block = &controller->block;
	int port = controller->lvds ? OLDI_PORT : DPI_PORT;
	struct serdes_sim_video *video = &output->video;
	u32 plane = rig_get(block, PLANE_ATTRIBUTES);
	u32 control = rig_get(block, CONTROL(port));

	output->running = control & CONTROL_ENABLE;
	output->sending = true;
	video->width = lower_16_bits(rig_get(block, SIZE(port))) + 1;
	video->height = upper_16_bits(rig_get(block, SIZE(port))) + 1;
	video->valid_on_rising = rig_get(block, POLARITY(port)) & POLARITY_INVERT_CLOCK;
	video->de_low = rig_get(block, POLARITY(port)) & POLARITY_INVERT_DE;

	if (FIELD_GET(CONTROL_LINES, control) == LINES_24)
		video->bus = SERDES_SIM_RGB888;
	else if (FIELD_GET(CONTROL_LINES, control) == LINES_18)
		video->bus = SERDES_SIM_RGB666;
	else
		video->bus = SERDES_SIM_OTHER;

	if (plane & PLANE_ENABLE && FIELD_GET(PLANE_FORMAT, plane) == PLANE_XRGB8888)
		output->address = rig_get(block, PLANE_ADDRESS);
	output->pitch = video->width * sizeof(u32) + rig_get(block, PLANE_ROW_INCREMENT) - 1;

	if (controller->lvds)
		oldi_decode(controller, output);
}

const struct rig_controller_model rig_tidss = {
	.size = SIZE(DPI_PORT) + sizeof(u32),
	.reset = tidss_reset,
	.write = tidss_write,
	.end_frame = tidss_end_frame,
	.interrupts = tidss_interrupts,
	.decode = tidss_decode,
};

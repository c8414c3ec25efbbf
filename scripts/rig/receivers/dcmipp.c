// SPDX-License-Identifier: GPL-2.0
/*
 * The STM32MP13's DCMIPP, as far as its driver needs it to dump a parallel bus.
 *
 * The buffer's address is taken as a frame starts. Embedded syncs, decimation
 * and the order of a pixel's two clocks are not modelled.
 */

#include <linux/bitfield.h>
#include <linux/completion.h>
#include <linux/io.h>
#include <linux/slab.h>
#include <linux/workqueue.h>

#include "receiver.h"

#define INPUT			0x104
#define   EMBEDDED_SYNC		BIT(4)
#define   RISING_EDGE		BIT(5)
/* These two give the level of the pin while there is no picture. */
#define   HSYNC_HIGH		BIT(6)
#define   VSYNC_HIGH		BIT(7)
#define   INPUT_ON		BIT(14)
#define   INPUT_FORMAT		GENMASK(23, 16)
#define IRQ_ENABLE		0x3f0
#define IRQ_STATUS		0x3f8
#define IRQ_CLEAR		0x3fc
#define   FRAME_END		BIT(9)
#define   FRAME_START		BIT(10)
#define PIPE			0x404
#define   PIPE_ON		BIT(31)
#define FLOW			0x500
#define   CAPTURE		BIT(3)
#define BYTES_DUMPED		0x5b0
#define LIMIT			0x5b4
#define   LIMIT_WORDS		GENMASK(23, 0)
#define BUFFER			0x5c4

#define FRAME_INTERVAL		(HZ / 60)

struct dcmipp {
	struct rig_receiver *receiver;
	int irq;
	struct completion acknowledged;
	/* Only writes to INPUT change this, and those may sleep. */
	bool running;
	struct delayed_work frame;
};

/* Mosaics are 0x2a to 0x2d and greys 0x4a to 0x4d, for 8 to 14 bits. The others come in bytes. */
static u32 dcmipp_lines(u32 input)
{
	u32 format = FIELD_GET(INPUT_FORMAT, input);

	if (in_range(format, 0x2a, 4) || in_range(format, 0x4a, 4))
		return 8 + 2 * ((format & 0xf) - 0xa);

	return 8;
}

static struct rig_settings dcmipp_settings(const struct rig_receiver *receiver)
{
	u32 input = rig_get(&receiver->block, INPUT);

	return (struct rig_settings) {
		.enabled = input & INPUT_ON,
		.lanes = dcmipp_lines(input),
		.data_id = FIELD_GET(INPUT_FORMAT, input),
	};
}

static void dcmipp_interrupt(struct dcmipp *dcmipp, u32 cause)
{
	struct rig_block *block = &dcmipp->receiver->block;

	if (!(rig_get(block, IRQ_ENABLE) & cause))
		return;

	rig_set(block, IRQ_STATUS, cause);
	rig_interrupt(dcmipp->irq, &dcmipp->acknowledged);
}

static void dcmipp_receive(struct dcmipp *dcmipp)
{
	struct rig_block *block = &dcmipp->receiver->block;
	size_t room = FIELD_GET(LIMIT_WORDS, rig_get(block, LIMIT)) * sizeof(u32);
	/* The board has no IOMMU, and its DMA is coherent. */
	void *buffer = memremap(rig_get(block, BUFFER), room, MEMREMAP_WB);
	int size;

	if (!buffer)
		return;

	size = serdes_sim_port_sample(&dcmipp->receiver->port, buffer, room);
	memunmap(buffer);
	if (size < 0)
		return;

	dcmipp_interrupt(dcmipp, FRAME_START);
	rig_set(block, BYTES_DUMPED, size);
	dcmipp_interrupt(dcmipp, FRAME_END);
}

static void dcmipp_frame(struct work_struct *work)
{
	struct dcmipp *dcmipp = container_of(work, struct dcmipp, frame.work);
	struct rig_block *block = &dcmipp->receiver->block;

	/* The interrupts are the last thing that the driver turns on. */
	if (rig_get(block, IRQ_ENABLE) && rig_get(block, PIPE) & PIPE_ON &&
	    rig_get(block, FLOW) & CAPTURE && !(rig_get(block, INPUT) & EMBEDDED_SYNC))
		dcmipp_receive(dcmipp);

	queue_delayed_work(system_freezable_wq, &dcmipp->frame, FRAME_INTERVAL);
}

static void dcmipp_start(struct dcmipp *dcmipp, u32 value)
{
	struct serdes_sim_input input = {
		.lines = dcmipp_lines(value),
		.rising = value & RISING_EDGE,
		.line_high = !(value & HSYNC_HIGH),
		.frame_high = !(value & VSYNC_HIGH),
	};

	if (dcmipp->running)
		return;

	dcmipp->running = true;
	serdes_sim_port_listen(&dcmipp->receiver->port, &input);
	queue_delayed_work(system_freezable_wq, &dcmipp->frame, FRAME_INTERVAL);
}

static void dcmipp_stop(void *data)
{
	struct dcmipp *dcmipp = data;

	if (!dcmipp->running)
		return;

	dcmipp->running = false;
	cancel_delayed_work_sync(&dcmipp->frame);
	serdes_sim_port_stop(&dcmipp->receiver->port);
}

static u32 dcmipp_write(struct rig_block *block, u32 offset, u32 value)
{
	struct dcmipp *dcmipp = rig_receiver_of(block)->data;
	u32 status = rig_get(block, IRQ_STATUS);

	if (offset == INPUT && value & INPUT_ON) {
		dcmipp_start(dcmipp, value);
	} else if (offset == INPUT) {
		dcmipp_stop(dcmipp);
	} else if (offset == IRQ_CLEAR && status & value) {
		rig_set(block, IRQ_STATUS, status & ~value);
		complete(&dcmipp->acknowledged);
	}

	return value;
}

static int dcmipp_init(struct device *dev, struct rig_receiver *receiver, struct device_node *node)
{
	struct dcmipp *dcmipp = devm_kzalloc(dev, sizeof(*dcmipp), GFP_KERNEL);

	if (!dcmipp)
		return -ENOMEM;

	dcmipp->irq = rig_irq_of(dev, node);
	if (dcmipp->irq < 0)
		return dcmipp->irq;

	dcmipp->receiver = receiver;
	init_completion(&dcmipp->acknowledged);
	INIT_DELAYED_WORK(&dcmipp->frame, dcmipp_frame);
	receiver->data = dcmipp;

	return devm_add_action_or_reset(dev, dcmipp_stop, dcmipp);
}

const struct rig_model rig_dcmipp = {
	.size = 0x600,
	.init = dcmipp_init,
	.write = dcmipp_write,
	.settings = dcmipp_settings,
};

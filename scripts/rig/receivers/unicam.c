// SPDX-License-Identifier: GPL-2.0
/*
 * The Raspberry Pi's Unicam, as far as its driver needs it to capture RGB888.
 *
 * The payload goes to memory in the order of the wire. The DMA's addresses are
 * taken at Frame Start, so the driver programs each buffer a frame ahead. Line
 * interrupts, embedded data, repacking and wrapping round are not modelled.
 */

#include <linux/completion.h>
#include <linux/io.h>
#include <linux/slab.h>
#include <linux/workqueue.h>

#include <media/mipi-csi2.h>

#include "receiver.h"

#define CONTROL			0x000
#define   ENABLE		BIT(0)
#define   STOP_OUTPUT		BIT(4)
#define STATUS			0x004
#define   IMAGE_INTERRUPT	BIT(14)
#define CLOCK_LANE		0x010
#define DATA_LANE(n)		(0x018 + (n) * 4)
#define   LANE_ENABLE		BIT(0)
#define   LANE_HIGH_SPEED	BIT(3)
#define IMAGE_CONTROL		0x100
#define   TRIGGER		BIT(4)
#define IMAGE_STATUS		0x104
/* Also the interrupts' enable bits, in IMAGE_CONTROL. */
#define   FRAME_START		BIT(0)
#define   FRAME_END		BIT(1)
#define IMAGE_ID		0x108
#define BUFFER_START		0x110
#define BUFFER_END		0x114
#define LINE_STRIDE		0x118

#define PIXEL_BYTES		3
#define FRAME_INTERVAL		(HZ / 60)

struct unicam {
	struct rig_receiver *receiver;
	int irq;
	struct completion acknowledged;
	/* Only writes to the two control registers change this, and those may sleep. */
	bool running;
	struct delayed_work frame;
};

static struct rig_settings unicam_settings(const struct rig_receiver *receiver)
{
	const struct rig_block *block = &receiver->block;
	struct rig_settings settings = {
		.enabled = rig_get(block, CONTROL) & ENABLE &&
			   rig_get(block, CLOCK_LANE) & LANE_ENABLE,
		.data_id = rig_get(block, IMAGE_ID),
	};

	while (settings.lanes < 4 && rig_get(block, DATA_LANE(settings.lanes)) & LANE_ENABLE)
		settings.lanes++;

	return settings;
}

static void unicam_interrupt(struct unicam *unicam, u32 cause)
{
	struct rig_block *block = &unicam->receiver->block;

	if (!(rig_get(block, IMAGE_CONTROL) & cause))
		return;

	rig_set(block, IMAGE_STATUS, cause);
	rig_set(block, STATUS, IMAGE_INTERRUPT);
	rig_interrupt(unicam->irq, &unicam->acknowledged);
}

static void unicam_store(u8 *buffer, size_t size, u32 stride, const u8 *frame, u32 line, u32 lines)
{
	for (size_t at = 0; lines && at < size; lines--, at += stride, frame += line)
		memcpy(buffer + at, frame, min_t(size_t, line, size - at));
}

static void unicam_receive(struct unicam *unicam, struct serdes_sim_size size)
{
	u8 *frame __free(kvfree) = NULL;
	struct rig_block *block = &unicam->receiver->block;
	u32 line = size.width * PIXEL_BYTES;
	u32 start = rig_get(block, BUFFER_START);
	u32 end = rig_get(block, BUFFER_END);
	void *buffer;

	/* With no buffer queued the driver gives an empty one, which is not worth any pixels. */
	if (end > start) {
		frame = kvcalloc(size.height, line, GFP_KERNEL);
		if (!frame ||
		    serdes_sim_port_receive(&unicam->receiver->port, frame, size) == -ENOLINK)
			return;
	}

	unicam_interrupt(unicam, FRAME_START);
	/* The board has no IOMMU, and its DMA is coherent. */
	buffer = frame ? memremap(start, end - start, MEMREMAP_WB) : NULL;
	if (buffer) {
		unicam_store(buffer, end - start, rig_get(block, LINE_STRIDE), frame, line,
			     size.height);
		memunmap(buffer);
	}
	unicam_interrupt(unicam, FRAME_END);
}

static void unicam_frame(struct work_struct *work)
{
	struct unicam *unicam = container_of(work, struct unicam, frame.work);
	struct serdes_sim_size size = serdes_sim_port_size(&unicam->receiver->port);
	struct rig_settings settings = unicam_settings(unicam->receiver);

	if (size.width && settings.enabled && settings.lanes == 2 &&
	    settings.data_id == MIPI_CSI2_DT_RGB888)
		unicam_receive(unicam, size);

	queue_delayed_work(system_freezable_wq, &unicam->frame, FRAME_INTERVAL);
}

static void unicam_start(struct unicam *unicam)
{
	struct rig_receiver *receiver = unicam->receiver;

	if (unicam->running)
		return;

	unicam->running = true;
	serdes_sim_port_start(&receiver->port,
			      rig_get(&receiver->block, CLOCK_LANE) & LANE_HIGH_SPEED);
	queue_delayed_work(system_freezable_wq, &unicam->frame, FRAME_INTERVAL);
}

static void unicam_stop(void *data)
{
	struct unicam *unicam = data;

	if (!unicam->running)
		return;

	unicam->running = false;
	cancel_delayed_work_sync(&unicam->frame);
	serdes_sim_port_stop(&unicam->receiver->port);
}

static u32 unicam_write(struct rig_block *block, u32 offset, u32 value)
{
	struct unicam *unicam = rig_receiver_of(block)->data;

	switch (offset) {
	case CONTROL:
		if (value & STOP_OUTPUT || !(value & ENABLE))
			unicam_stop(unicam);
		return value;
	case IMAGE_CONTROL:
		if (value & TRIGGER)
			unicam_start(unicam);
		return value & ~TRIGGER;
	case IMAGE_STATUS:
		if (rig_get(block, offset) & value)
			complete(&unicam->acknowledged);
		fallthrough;
	case STATUS:
		return rig_get(block, offset) & ~value;
	default:
		return value;
	}
}

static int unicam_init(struct device *dev, struct rig_receiver *receiver, struct device_node *node)
{
	struct unicam *unicam = devm_kzalloc(dev, sizeof(*unicam), GFP_KERNEL);

	if (!unicam)
		return -ENOMEM;

	unicam->irq = rig_irq_of(dev, node);
	if (unicam->irq < 0)
		return unicam->irq;

	unicam->receiver = receiver;
	init_completion(&unicam->acknowledged);
	INIT_DELAYED_WORK(&unicam->frame, unicam_frame);
	receiver->data = unicam;

	return devm_add_action_or_reset(dev, unicam_stop, unicam);
}

const struct rig_model rig_unicam = {
	.size = 0x800,
	.init = unicam_init,
	.write = unicam_write,
	.settings = unicam_settings,
};

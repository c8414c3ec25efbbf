/* SPDX-License-Identifier: GPL-2.0 */
/* The hardware of an SoC's camera receiver. */

#ifndef SERDES_RIG_RECEIVER_H
#define SERDES_RIG_RECEIVER_H

#include <linux/completion.h>
#include <linux/phy/phy.h>
#include <linux/platform_device.h>

#include "block.h"
#include "port.h"

/* What a driver has programmed. */
struct rig_settings {
	bool enabled;
	/* Or the data lines of a parallel bus. */
	u32 lanes;
	/* The name of the field that depends on the bit rate, if the receiver has one. */
	const char *rate_field;
	unsigned long rate;
	/* The virtual channel and data type, as in a packet's header. 0 lets every type through. */
	u8 data_id;
};

struct rig_receiver {
	struct rig_block block;
	const struct rig_model *model;
	struct serdes_sim_port port;

	/* A D-PHY that is a device of its own. */
	struct phy_configure_opts_mipi_dphy dphy;
	bool dphy_on;

	/* A D-PHY behind a DesignWare test interface. */
	u8 test_code;
	u8 hsfreqrange;

	/* The model's own. */
	void *data;
};

struct rig_model {
	/* Past the last register that the model looks at. */
	u32 size;
	int (*init)(struct device *dev, struct rig_receiver *receiver, struct device_node *node);
	u32 (*read)(struct rig_block *block, u32 offset);
	u32 (*write)(struct rig_block *block, u32 offset, u32 value);
	struct rig_settings (*settings)(const struct rig_receiver *receiver);
};

static inline struct rig_receiver *rig_receiver_of(struct rig_block *block)
{
	return container_of(block, struct rig_receiver, block);
}

int rig_irq_of(struct device *dev, struct device_node *node);
void rig_interrupt(int irq, struct completion *acknowledged);

extern const struct of_device_id rig_receiver_models[];
extern const struct rig_model rig_dcmipp;
extern const struct rig_model rig_unicam;

extern struct platform_driver rig_dma_driver;
extern struct platform_driver rig_receiver_driver;
extern struct platform_driver rig_sensor_driver;

#endif

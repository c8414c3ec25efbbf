// SPDX-License-Identifier: GPL-2.0
/* Tells other modules what is on the CSI-2 lanes. */

#include <linux/export.h>

#include "lanes.h"
#include "soc.h"

static BLOCKING_NOTIFIER_HEAD(lanes_notifiers);

/* The board whose parts are meant: the one that probed last, while it is bound. */
static DEFINE_MUTEX(lanes_lock);
static struct serdes_sim_board *lanes_board;

static void sim_lanes_remove(void *board)
{
	guard(mutex)(&lanes_lock);
	if (lanes_board == board)
		lanes_board = NULL;
}

int serdes_sim_lanes_add(struct device *dev)
{
	struct serdes_sim_board *board = dev_get_drvdata(dev);

	scoped_guard(mutex, &lanes_lock)
		lanes_board = board;

	return devm_add_action_or_reset(dev, sim_lanes_remove, board);
}

void serdes_sim_set_lanes(const char *part, const struct serdes_sim_lanes *lanes)
{
	struct serdes_sim_lanes_event event = { .part = part, .lanes = *lanes };

	blocking_notifier_call_chain(&lanes_notifiers, 0, &event);
}

int serdes_sim_get_lanes(const char *part, struct serdes_sim_lanes *lanes)
{
	const char *name;

	guard(mutex)(&lanes_lock);
	for (u32 i = 0; lanes_board && (name = serdes_sim_name(lanes_board->models, i)); i++) {
		if (!strcmp(name, part))
			return serdes_sim_read_lanes(lanes_board->models, i, lanes);
	}

	return -ENODEV;
}
EXPORT_SYMBOL_GPL(serdes_sim_get_lanes);

int serdes_sim_register_lanes_notifier(struct notifier_block *block)
{
	return blocking_notifier_chain_register(&lanes_notifiers, block);
}
EXPORT_SYMBOL_GPL(serdes_sim_register_lanes_notifier);

int serdes_sim_unregister_lanes_notifier(struct notifier_block *block)
{
	return blocking_notifier_chain_unregister(&lanes_notifiers, block);
}
EXPORT_SYMBOL_GPL(serdes_sim_unregister_lanes_notifier);

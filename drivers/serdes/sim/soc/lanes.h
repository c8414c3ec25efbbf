/* SPDX-License-Identifier: GPL-2.0 */
/* A DS90UR910Q's CSI-2 lanes, for modules that stand in for a receiver's hardware. */

#ifndef SERDES_SIM_LANES_H
#define SERDES_SIM_LANES_H

#include "../bindings.h"

struct notifier_block;

struct serdes_sim_lanes_event {
	const char *part;
	struct serdes_sim_lanes lanes;
};

/* @part is a node's name. May sleep. Fails with -ENODEV if there is no such chip. */
int serdes_sim_get_lanes(const char *part, struct serdes_sim_lanes *lanes);

/*
 * A notifier gets a struct serdes_sim_lanes_event for each change, before the access that caused
 * it returns. It may sleep, but the board is locked, so it must not call into the board.
 */
int serdes_sim_register_lanes_notifier(struct notifier_block *block);
int serdes_sim_unregister_lanes_notifier(struct notifier_block *block);

#endif

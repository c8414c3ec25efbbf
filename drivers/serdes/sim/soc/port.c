// SPDX-License-Identifier: GPL-2.0
/* Lends a CSI-2 receiver's pins to other modules. */

#include <linux/export.h>

#include "port.h"
#include "soc.h"

/* @child is the device of the node that a DS90UR910Q feeds. */
int serdes_sim_port_init(struct serdes_sim_port *port, struct device *child)
{
	int part = serdes_sim_part_of(child);

	if (part < 0)
		return part;

	port->models = serdes_sim_board_of(child)->models;
	port->part = part;

	return 0;
}
EXPORT_SYMBOL_GPL(serdes_sim_port_init);

/* They are off if no chip feeds the port. */
struct serdes_sim_lanes serdes_sim_port_lanes(const struct serdes_sim_port *port)
{
	struct serdes_sim_lanes lanes = { SERDES_SIM_LANE_OFF, SERDES_SIM_LANE_OFF };

	serdes_sim_read_lanes(port->models, port->part, &lanes);

	return lanes;
}
EXPORT_SYMBOL_GPL(serdes_sim_port_lanes);

/* Listens at any bit rate. */
void serdes_sim_port_start(const struct serdes_sim_port *port, bool continuous_clock)
{
	serdes_sim_tune(port->models, port->part, 0, continuous_clock);
	serdes_sim_report(port->models, port->part, SERDES_SIM_START_BEGIN);
}
EXPORT_SYMBOL_GPL(serdes_sim_port_start);

void serdes_sim_port_stop(const struct serdes_sim_port *port)
{
	serdes_sim_report(port->models, port->part, SERDES_SIM_STOP_BEGIN);
}
EXPORT_SYMBOL_GPL(serdes_sim_port_stop);

/* The size of the frames that get through, which is zero if none do. */
struct serdes_sim_size serdes_sim_port_size(const struct serdes_sim_port *port)
{
	return serdes_sim_frame_size(port->models, port->part);
}
EXPORT_SYMBOL_GPL(serdes_sim_port_size);

/* Takes a frame's payloads, back to back. Fails with -ENOLINK if none is coming. */
int serdes_sim_port_receive(const struct serdes_sim_port *port, u8 *frame,
			    struct serdes_sim_size size)
{
	return serdes_sim_capture(port->models, port->part, frame, size.width, size.height, false);
}
EXPORT_SYMBOL_GPL(serdes_sim_port_receive);

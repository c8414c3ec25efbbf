// SPDX-License-Identifier: GPL-2.0
/* Lends a receiver's, a sensor's or a display controller's pins to other modules. */

#include <linux/export.h>

#include "port.h"
#include "soc.h"

/* @child is the device of the node that stands for the owner of the pins. */
int serdes_sim_port_init(struct serdes_sim_port *port, struct device *child)
{
	int part = serdes_sim_part_of(child);

	if (part < 0)
		return part;

	port->board = serdes_sim_board_of(child);
	port->models = port->board->models;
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

/* Starts a parallel receiver. */
void serdes_sim_port_listen(const struct serdes_sim_port *port,
			    const struct serdes_sim_input *input)
{
	serdes_sim_listen(port->models, port->part, input);
	serdes_sim_report(port->models, port->part, SERDES_SIM_START_BEGIN);
}
EXPORT_SYMBOL_GPL(serdes_sim_port_listen);

/* Returns how many bytes a frame had, of which @size are kept, or -ENOLINK if none is coming. */
int serdes_sim_port_sample(const struct serdes_sim_port *port, u8 *frame, size_t size)
{
	return serdes_sim_sample(port->models, port->part, frame, size);
}
EXPORT_SYMBOL_GPL(serdes_sim_port_sample);

/* Makes a sensor's camera send @image, or with NULL stops it. */
int serdes_sim_port_run(const struct serdes_sim_port *port, const struct serdes_sim_image *image)
{
	if (image)
		serdes_sim_expose(port->models, port->part, image);

	return serdes_sim_run(port->models, port->part, image);
}
EXPORT_SYMBOL_GPL(serdes_sim_port_run);

/*
 * Sends @video, or with NULL nothing. @pixels is an XRGB8888 picture of its
 * size that stays mapped until the next call, or NULL for a black one.
 */
void serdes_sim_port_drive(const struct serdes_sim_port *port, const struct serdes_sim_video *video,
			   const void *pixels, u32 pitch)
{
	struct serdes_sim_scanout scanout = {};

	if (video && pixels)
		scanout = (struct serdes_sim_scanout){ pixels, pitch, video->width, video->height };

	scoped_guard(mutex, &port->board->scanout_lock)
		port->board->scanout[port->part] = scanout;
	serdes_sim_drive(port->models, port->part, video);
}
EXPORT_SYMBOL_GPL(serdes_sim_port_drive);

/* Counts the violations of a display chain whose modeset has ended. */
void serdes_sim_port_judge(const struct serdes_sim_port *port)
{
	serdes_sim_report(port->models, port->part, SERDES_SIM_ENABLE_BEGIN);
	serdes_sim_report(port->models, port->part, SERDES_SIM_ENABLE_END);
}
EXPORT_SYMBOL_GPL(serdes_sim_port_judge);

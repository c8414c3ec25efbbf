/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The pins of a receiver, a sensor or a display controller, for modules that model
 * one. A port is valid while its device is bound. Every function here may sleep.
 */

#ifndef SERDES_SIM_PORT_H
#define SERDES_SIM_PORT_H

#include "../bindings.h"

struct device;

struct serdes_sim_port {
	struct serdes_sim_board *board;
	struct serdes_sim_models *models;
	u32 part;
};

/* Whether a receiver that polls a lane finds it in LP-11. */
static inline bool serdes_sim_lane_stops(enum serdes_sim_lane lane)
{
	return lane == SERDES_SIM_LANE_LP11 || lane == SERDES_SIM_LANE_BURSTS;
}

/* Whether it finds it at high speed. */
static inline bool serdes_sim_lane_runs(enum serdes_sim_lane lane)
{
	return lane == SERDES_SIM_LANE_HS || lane == SERDES_SIM_LANE_BURSTS;
}

int serdes_sim_port_init(struct serdes_sim_port *port, struct device *child);
struct serdes_sim_lanes serdes_sim_port_lanes(const struct serdes_sim_port *port);
void serdes_sim_port_start(const struct serdes_sim_port *port, bool continuous_clock);
void serdes_sim_port_stop(const struct serdes_sim_port *port);
struct serdes_sim_size serdes_sim_port_size(const struct serdes_sim_port *port);
int serdes_sim_port_receive(const struct serdes_sim_port *port, u8 *frame,
			    struct serdes_sim_size size);

void serdes_sim_port_listen(const struct serdes_sim_port *port,
			    const struct serdes_sim_input *input);
int serdes_sim_port_sample(const struct serdes_sim_port *port, u8 *frame, size_t size);
int serdes_sim_port_run(const struct serdes_sim_port *port, const struct serdes_sim_image *image);

void serdes_sim_port_drive(const struct serdes_sim_port *port, const struct serdes_sim_video *video,
			   const void *pixels, u32 pitch);
void serdes_sim_port_judge(const struct serdes_sim_port *port);

#endif

/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The boundary between the SoC stand-ins, in C, and the models, in Rust.
 * Every function here may sleep.
 */

#ifndef SERDES_SIM_BINDINGS_H
#define SERDES_SIM_BINDINGS_H

#include <linux/types.h>

#define SERDES_SIM_LINES	64
#define SERDES_SIM_MAX_PARTS	64
#define SERDES_SIM_MAX_SIZE	4096

struct serdes_sim_board;
struct serdes_sim_models;

enum serdes_sim_file {
	SERDES_SIM_VIOLATIONS,
	SERDES_SIM_EVENTS,
	SERDES_SIM_STATE,
	SERDES_SIM_CONTROL,
	SERDES_SIM_PICTURE,
};

enum serdes_sim_access {
	SERDES_SIM_READ,
	SERDES_SIM_RELEASE,
	SERDES_SIM_DRIVE_LOW,
	SERDES_SIM_DRIVE_HIGH,
};

/* What a stand-in is about to ask of the drivers, or has just had from them. */
enum serdes_sim_step {
	SERDES_SIM_ENABLE_BEGIN,
	SERDES_SIM_ENABLE_END,
	SERDES_SIM_DISABLE_BEGIN,
	SERDES_SIM_DISABLE_END,
	SERDES_SIM_START_BEGIN,
	SERDES_SIM_START_END,
	SERDES_SIM_START_FAILED,
	SERDES_SIM_STOP_BEGIN,
	SERDES_SIM_STOP_END,
};

enum serdes_sim_bus {
	SERDES_SIM_RGB666,
	SERDES_SIM_RGB888,
	SERDES_SIM_DDR,
	SERDES_SIM_DUAL_DDR,
	SERDES_SIM_JEIDA_18,
	SERDES_SIM_JEIDA_24,
	SERDES_SIM_VESA_24,
	/* One that no part takes. */
	SERDES_SIM_OTHER,
};

/* What a display controller puts on its pins. */
struct serdes_sim_video {
	enum serdes_sim_bus bus;
	u32 clock_khz;
	u16 width;
	u16 height;
	bool valid_on_rising;
	bool de_low;
	u32 setup_ps;
	u32 hold_ps;
};

/* What a D-PHY receiver sees on a lane. */
enum serdes_sim_lane {
	SERDES_SIM_LANE_OFF,
	SERDES_SIM_LANE_ULPS,
	SERDES_SIM_LANE_LP11,
	/* High speed, with visits to LP-11. */
	SERDES_SIM_LANE_BURSTS,
	/* High speed without a pause, which only a continuous clock is. */
	SERDES_SIM_LANE_HS,
};

struct serdes_sim_lanes {
	enum serdes_sim_lane data;
	enum serdes_sim_lane clock;
};

/* The samples of a camera with a parallel bus, named in the order in which they are sent. */
enum serdes_sim_pattern {
	SERDES_SIM_MONO,
	SERDES_SIM_BGGR,
	SERDES_SIM_GBRG,
	SERDES_SIM_GRBG,
	SERDES_SIM_RGGB,
	SERDES_SIM_UYVY,
	SERDES_SIM_VYUY,
	SERDES_SIM_YUYV,
	SERDES_SIM_YVYU,
	SERDES_SIM_RGB,
};

/* What a sensor's driver has set it to. YUV on 8 lines takes two clocks a pixel. */
struct serdes_sim_image {
	enum serdes_sim_pattern pattern;
	u32 lines;
	u32 width;
	u32 height;
	u32 clock_hz;
};

/* How a parallel receiver samples its pins. The levels are those during the picture. */
struct serdes_sim_input {
	/* What it was told of the bus, or 0. */
	u64 clock_hz;
	u32 width;
	/* The data lines that it reads. */
	u32 lines;
	u32 shift;
	bool rising;
	bool line_high;
	bool frame_high;
	bool heeds_de;
	bool de_high;
	bool high_byte_first;
};

struct serdes_sim_size {
	u32 width;
	u32 height;
};

/* The models, in ffi.rs. Parts are numbered from 0, and the name past the last is NULL. */

struct serdes_sim_models *serdes_sim_new(struct serdes_sim_board *board, const void *fwnode);
void serdes_sim_free(struct serdes_sim_models *models);
const char *serdes_sim_name(struct serdes_sim_models *models, u32 part);
bool serdes_sim_has_picture(struct serdes_sim_models *models, u32 part);
u8 *serdes_sim_read(struct serdes_sim_models *models, u32 part, enum serdes_sim_file file,
		    size_t *size);
int serdes_sim_write(struct serdes_sim_models *models, u32 part, enum serdes_sim_file file,
		     const u8 *data, size_t size, bool first);

void serdes_sim_tick(struct serdes_sim_models *models);
void serdes_sim_suspend(struct serdes_sim_models *models, bool suspended);
void serdes_sim_shutdown(struct serdes_sim_models *models);
int serdes_sim_line(struct serdes_sim_models *models, u32 line, enum serdes_sim_access access);
int serdes_sim_transfer(struct serdes_sim_models *models, u32 bus, void *msgs, u32 count);

void serdes_sim_report(struct serdes_sim_models *models, u32 part, enum serdes_sim_step step);
void serdes_sim_drive(struct serdes_sim_models *models, u32 part,
		      const struct serdes_sim_video *video);
void serdes_sim_tune(struct serdes_sim_models *models, u32 part, u64 link_hz, bool continuous);
int serdes_sim_read_lanes(struct serdes_sim_models *models, u32 part,
			  struct serdes_sim_lanes *lanes);
struct serdes_sim_size serdes_sim_frame_size(struct serdes_sim_models *models, u32 part);
int serdes_sim_capture(struct serdes_sim_models *models, u32 part, u8 *frame, u32 width,
		       u32 height, bool red_first);
void serdes_sim_listen(struct serdes_sim_models *models, u32 part,
		       const struct serdes_sim_input *input);
int serdes_sim_sample(struct serdes_sim_models *models, u32 part, u8 *frame, size_t size);
void serdes_sim_expose(struct serdes_sim_models *models, u32 part,
		       const struct serdes_sim_image *image);
int serdes_sim_run(struct serdes_sim_models *models, u32 part, bool on);

/* What the models need, in soc/. Times are in microseconds. */

u64 serdes_sim_now(void);
void serdes_sim_wake_at(struct serdes_sim_board *board, u64 time);
void serdes_sim_set_levels(struct serdes_sim_board *board, u64 levels);
void serdes_sim_read_row(struct serdes_sim_board *board, u32 part, u32 y, u32 *row, u32 width);

#endif

// SPDX-License-Identifier: GPL-2.0
/*
 * What tests need of a V4L2 client and v4l2-ctl does not do: a stream that ignores source changes,
 * a node that is kept open over an unbind, and ioctls at full speed. Exits 1 on a wrong result.
 */

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdbool.h>
#include <string.h>
#include <unistd.h>

#include <sys/ioctl.h>
#include <sys/mman.h>

#include <linux/const.h>
#include <linux/v4l2-subdev.h>
#include <linux/videodev2.h>

#include "ppm.h"

#define FRAME_TIMEOUT_S	60

static _Atomic int stopped;

static void stop(int signal)
{
	stopped = signal;
}

static int open_node(const char *path)
{
	int fd = open(path, O_RDWR);

	if (fd < 0)
		err(1, "%s", path);
	return fd;
}

#define must(fd, request, argument) \
	(ioctl(fd, request, argument) ? err(1, #request) : (void)0)

/* Returns the bits in a monochrome sample, or 0 for another format. */
static unsigned int grey_bits(uint32_t fourcc)
{
	static const uint32_t greys[] = {
		V4L2_PIX_FMT_GREY, V4L2_PIX_FMT_Y10, V4L2_PIX_FMT_Y12, V4L2_PIX_FMT_Y14,
		V4L2_PIX_FMT_Y16,
	};

	for (const uint32_t *grey = greys; grey < (&greys)[1]; grey++)
		if (*grey == fourcc)
			return 8 + 2 * (grey - greys);
	return 0;
}

/* A frame is RGB, or monochrome with the picture's grey in its top eight bits. */
static bool shows(const uint8_t *frame, size_t size, uint32_t fourcc, const struct ppm *wanted)
{
	unsigned int bits = grey_bits(fourcc), bytes = (bits + 7) / 8;

	if (!bits)
		return size == wanted->size && !memcmp(frame, wanted->rgb, size);
	if (size != wanted->size / 3 * bytes)
		return false;

	for (size_t i = 0; i < wanted->size; i += 3, frame += bytes)
		if ((frame[0] | (bytes > 1 ? frame[1] << 8 : 0)) >> (bits - 8) != wanted->rgb[i])
			return false;
	return true;
}

/* Prints "same" or "differs" for each frame, until told to stop or after the first if `once`. */
static int stream(const char *path, const char *picture, bool once)
{
	enum v4l2_buf_type type = V4L2_BUF_TYPE_VIDEO_CAPTURE;
	struct v4l2_requestbuffers request = {
		.count = 1, .type = type, .memory = V4L2_MEMORY_MMAP
	};
	struct v4l2_buffer buffer = { .type = type, .memory = V4L2_MEMORY_MMAP };
	struct v4l2_format format = { .type = type };
	struct ppm wanted = ppm_read(picture);
	int fd = open_node(path);
	bool same = false;
	void *frame;

	format.fmt.pix.pixelformat = V4L2_PIX_FMT_RGB24;
	must(fd, VIDIOC_S_FMT, &format);
	must(fd, VIDIOC_REQBUFS, &request);
	must(fd, VIDIOC_QUERYBUF, &buffer);
	frame = mmap(NULL, buffer.length, PROT_READ, MAP_SHARED, fd, buffer.m.offset);
	if (frame == MAP_FAILED)
		err(1, "mmap");
	must(fd, VIDIOC_QBUF, &buffer);
	must(fd, VIDIOC_STREAMON, &type);
	puts("started");

	alarm(once ? FRAME_TIMEOUT_S : 0);
	while (!stopped) {
		if (ioctl(fd, VIDIOC_DQBUF, &buffer)) {
			if (errno == EINTR)
				continue;
			err(1, "VIDIOC_DQBUF");
		}
		same = !(buffer.flags & V4L2_BUF_FLAG_ERROR) &&
		       format.fmt.pix.width == wanted.width &&
		       shows(frame, buffer.bytesused, format.fmt.pix.pixelformat, &wanted);
		puts(same ? "same" : "differs");
		if (once)
			break;
		/* Leaves the processor to the test. */
		usleep(50000);
		must(fd, VIDIOC_QBUF, &buffer);
	}
	must(fd, VIDIOC_STREAMOFF, &type);
	return once && !same;
}

#define REQUESTS 12
/* The requests for the test pattern and for a register. */
#define NEED_BUS (_BITUL(5) | _BITUL(6) | _BITUL(11))

/* Makes one of the requests that a subdevice node takes, none of which changes the picture. */
static int request(int fd, unsigned int which)
{
	struct v4l2_subdev_format format = { .which = V4L2_SUBDEV_FORMAT_ACTIVE };
	struct v4l2_event_subscription source = { .type = V4L2_EVENT_SOURCE_CHANGE };
	struct v4l2_event_subscription rate = {
		.type = V4L2_EVENT_CTRL, .id = V4L2_CID_PIXEL_RATE
	};
	struct v4l2_ext_control control = { .id = V4L2_CID_TEST_PATTERN };
	struct v4l2_ext_controls controls = { .count = 1, .controls = &control };
	struct v4l2_dbg_register id = { .reg = 0x30 };
	struct v4l2_enum_dv_timings entry = {};
	struct v4l2_dv_timings timings = {};

	switch (which) {
	case 0:
		return ioctl(fd, VIDIOC_SUBDEV_G_FMT, &format);
	case 1:
		return ioctl(fd, VIDIOC_SUBDEV_S_FMT, &format);
	case 2:
		format.which = V4L2_SUBDEV_FORMAT_TRY;
		return ioctl(fd, VIDIOC_SUBDEV_S_FMT, &format);
	case 3:
		return ioctl(fd, VIDIOC_SUBDEV_ENUM_DV_TIMINGS, &entry);
	case 4:
		return ioctl(fd, VIDIOC_SUBDEV_G_DV_TIMINGS, &timings) ?:
		       ioctl(fd, VIDIOC_SUBDEV_S_DV_TIMINGS, &timings);
	case 5:
		return ioctl(fd, VIDIOC_G_EXT_CTRLS, &controls);
	case 6:
		return ioctl(fd, VIDIOC_S_EXT_CTRLS, &controls);
	case 7:
		return ioctl(fd, VIDIOC_SUBSCRIBE_EVENT, &source);
	case 8:
		return ioctl(fd, VIDIOC_UNSUBSCRIBE_EVENT, &source);
	case 9:
		return ioctl(fd, VIDIOC_SUBSCRIBE_EVENT, &rate);
	case 10:
		return ioctl(fd, VIDIOC_UNSUBSCRIBE_EVENT, &rate);
	default:
		return ioctl(fd, VIDIOC_DBG_G_REGISTER, &id);
	}
}

/*
 * Prints "change" for each source change. If the node goes away, prints "gone" once every request
 * has been refused, and keeps it open until told to stop.
 */
static int watch(const char *path)
{
	struct v4l2_event_subscription source = { .type = V4L2_EVENT_SOURCE_CHANGE };
	struct v4l2_event_subscription pattern = {
		.type = V4L2_EVENT_CTRL, .id = V4L2_CID_TEST_PATTERN
	};
	struct pollfd node = { .fd = open_node(path), .events = POLLPRI };
	struct v4l2_event event;

	must(node.fd, VIDIOC_SUBSCRIBE_EVENT, &source);
	ioctl(node.fd, VIDIOC_SUBSCRIBE_EVENT, &pattern);
	puts("started");

	while (!stopped && !(node.revents & POLLHUP))
		if (poll(&node, 1, 1000) == 1 && !ioctl(node.fd, VIDIOC_DQEVENT, &event) &&
		    event.type == V4L2_EVENT_SOURCE_CHANGE)
			puts("change");
	if (stopped)
		return 0;

	for (unsigned int which = 0; which < REQUESTS; which++)
		if (!request(node.fd, which) || errno != ENODEV)
			errx(1, "request %u was not refused with ENODEV", which);
	puts("gone");
	while (!stopped)
		sleep(1);
	return 0;
}

/*
 * Opens whichever subdevice nodes exist and makes random requests, until told to stop. Each node
 * has to know them all, but for those whose bit is set in `optional`.
 */
static int hammer(unsigned int seed, unsigned int optional)
{
	unsigned long answered = 0;
	char path[32];
	int fd;

	puts("started");
	while (!stopped) {
		snprintf(path, sizeof(path), "/dev/v4l-subdev%d", rand_r(&seed) % 3);
		fd = open(path, O_RDWR);
		if (fd < 0) {
			usleep(1000);
			continue;
		}
		for (int left = rand_r(&seed) % 6; left; left--) {
			unsigned int which = rand_r(&seed) % REQUESTS;

			if (!request(fd, which))
				answered++;
			else if ((optional & _BITUL(which)) &&
				 (errno == ENOTTY || errno == EINVAL || errno == ENODATA))
				continue;
			else if (errno != ENODEV && errno != EBUSY && errno != EINTR)
				err(1, "request %u", which);
		}
		close(fd);
	}
	printf("%lu answered\n", answered);
	return !answered;
}

int main(int argc, char **argv)
{
	struct sigaction action = { .sa_handler = stop };

	setlinebuf(stdout);
	sigaction(SIGTERM, &action, NULL);
	sigaction(SIGALRM, &action, NULL);

	if (argc == 4 && !strcmp(argv[1], "capture"))
		return stream(argv[2], argv[3], true);
	if (argc == 4 && !strcmp(argv[1], "stream"))
		return stream(argv[2], argv[3], false);
	if (argc == 3 && !strcmp(argv[1], "watch"))
		return watch(argv[2]);
	if (argc == 3 && !strcmp(argv[1], "hammer"))
		return hammer(atoi(argv[2]), 0);
	if (argc == 4 && !strcmp(argv[1], "hammer") && !strcmp(argv[3], "no-bus"))
		return hammer(atoi(argv[2]), NEED_BUS);
	if (argc == 4 && !strcmp(argv[1], "hammer") && !strcmp(argv[3], "any"))
		return hammer(atoi(argv[2]), ~0U);

	fputs("usage: v4l2-client capture VIDEO A.ppm   one frame, which must equal the picture\n"
	      "       v4l2-client stream VIDEO A.ppm    compares each frame, until SIGTERM\n"
	      "       v4l2-client watch SUBDEV          prints source changes, until SIGTERM\n"
	      "       v4l2-client hammer SEED [KIND]    random requests, until SIGTERM\n"
	      "KIND is no-bus for a chip without registers, or any if any request may be unknown\n",
	      stderr);
	return 2;
}

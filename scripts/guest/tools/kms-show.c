// SPDX-License-Identifier: GPL-2.0
/* Scans a picture out through KMS and holds it there, which modetest cannot do. */

#include <fcntl.h>
#include <signal.h>
#include <stdbool.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>
#include <xf86drm.h>
#include <xf86drmMode.h>

#include "ppm.h"

static _Noreturn void misused(void)
{
	fputs("usage: kms-show [OPTION...] A.ppm [COMMAND...]\n"
	      "Shows A.ppm in the mode of its size while COMMAND runs, or until a signal.\n"
	      "  -D NODE   the DRM device (/dev/dri/card0)\n"
	      "  -c INDEX  the connector (0)\n"
	      "  -k KHZ    another pixel clock than the mode's\n"
	      "  -f COUNT  page flips to do first\n"
	      "  -d        disable the CRTC after COMMAND; some drivers leave it on otherwise\n"
	      "  -b        return once it shows, and print the process that holds it\n",
	      stderr);
	exit(2);
}

static drmModeModeInfo find_mode(const drmModeConnector *connector, const struct ppm *ppm)
{
	for (int i = 0; i < connector->count_modes; i++) {
		drmModeModeInfo mode = connector->modes[i];

		if (mode.hdisplay == ppm->width && mode.vdisplay == ppm->height)
			return mode;
	}
	errx(1, "none of the connector's %d modes is %ux%u", connector->count_modes, ppm->width,
	     ppm->height);
}

static uint32_t add_framebuffer(int fd, const struct ppm *ppm)
{
	const uint8_t *rgb = ppm->rgb;
	uint32_t handle, pitch, id;
	uint64_t size, offset;
	uint8_t *map;

	if (drmModeCreateDumbBuffer(fd, ppm->width, ppm->height, 32, 0, &handle, &pitch, &size) ||
	    drmModeMapDumbBuffer(fd, handle, &offset))
		err(1, "cannot make a buffer");
	map = mmap(NULL, size, PROT_WRITE, MAP_SHARED, fd, offset);
	if (map == MAP_FAILED)
		err(1, "cannot map the buffer");
	for (unsigned int y = 0; y < ppm->height; y++) {
		uint32_t *line = (uint32_t *)(map + y * pitch);

		for (unsigned int x = 0; x < ppm->width; x++, rgb += 3)
			line[x] = rgb[0] << 16 | rgb[1] << 8 | rgb[2];
	}
	munmap(map, size);
	if (drmModeAddFB(fd, ppm->width, ppm->height, 24, 32, pitch, handle, &id))
		err(1, "cannot add a framebuffer");
	return id;
}

static void flip_to(int fd, uint32_t crtc, uint32_t framebuffer)
{
	struct drm_event_vblank done;

	if (drmModePageFlip(fd, crtc, framebuffer, DRM_MODE_PAGE_FLIP_EVENT, NULL) ||
	    read(fd, &done, sizeof(done)) != sizeof(done))
		err(1, "cannot flip");
}

static int run(char **command)
{
	pid_t child = fork();
	int status;

	if (!child) {
		execvp(command[0], command);
		err(127, "%s", command[0]);
	}
	if (child < 0 || waitpid(child, &status, 0) < 0)
		err(1, "%s", command[0]);
	return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

static void detach(void)
{
	pid_t child = fork();

	if (child < 0)
		err(1, "cannot fork");
	if (child) {
		printf("%d\n", child);
		exit(0);
	}
	/* The caller may be waiting for the end of this output. */
	close(STDOUT_FILENO);
	close(STDERR_FILENO);
}

int main(int argc, char **argv)
{
	const char *node = "/dev/dri/card0";
	int index = 0, clock = 0, flips = 0;
	uint32_t crtcs, crtc, framebuffers[2];
	drmModeConnector *connector;
	bool background = false, disable = false;
	drmModeRes *resources;
	drmModeModeInfo mode;
	struct ppm ppm;
	int fd, option;

	while ((option = getopt(argc, argv, "+D:c:k:f:bd")) != -1) {
		if (option == 'D')
			node = optarg;
		else if (option == 'c')
			index = atoi(optarg);
		else if (option == 'k')
			clock = atoi(optarg);
		else if (option == 'f')
			flips = atoi(optarg);
		else if (option == 'b')
			background = true;
		else if (option == 'd')
			disable = true;
		else
			misused();
	}
	if (optind == argc)
		misused();
	ppm = ppm_read(argv[optind++]);

	fd = open(node, O_RDWR | O_CLOEXEC);
	resources = fd < 0 ? NULL : drmModeGetResources(fd);
	if (!resources)
		err(1, "%s", node);
	if (index < 0 || index >= resources->count_connectors)
		errx(1, "%s has no connector %d", node, index);
	connector = drmModeGetConnector(fd, resources->connectors[index]);
	crtcs = connector ? drmModeConnectorGetPossibleCrtcs(fd, connector) : 0;
	if (!crtcs)
		errx(1, "connector %d has no CRTC", index);
	crtc = resources->crtcs[__builtin_ctz(crtcs)];
	mode = find_mode(connector, &ppm);
	if (clock)
		mode.clock = clock;

	framebuffers[0] = add_framebuffer(fd, &ppm);
	if (drmModeSetCrtc(fd, crtc, framebuffers[0], 0, 0, &connector->connector_id, 1, &mode))
		err(1, "cannot set %s at %u kHz", mode.name, mode.clock);
	if (flips)
		framebuffers[1] = add_framebuffer(fd, &ppm);
	for (int i = 1; i <= flips; i++)
		flip_to(fd, crtc, framebuffers[i % 2]);

	if (optind < argc) {
		int status = run(argv + optind);

		if (disable && drmModeSetCrtc(fd, crtc, 0, 0, 0, NULL, 0, NULL))
			err(1, "cannot disable the CRTC");
		return status;
	}
	if (background)
		detach();
	return pause();
}

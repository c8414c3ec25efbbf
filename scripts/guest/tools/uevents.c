// SPDX-License-Identifier: GPL-2.0
/*
 * Prints the kernel's uevents, one a line, as they come. BusyBox's uevent
 * holds its output back until a buffer is full.
 */

#include <err.h>
#include <linux/netlink.h>
#include <stdio.h>
#include <sys/socket.h>

int main(void)
{
	struct sockaddr_nl kernel_events = { .nl_family = AF_NETLINK, .nl_groups = 1 };
	int fd = socket(AF_NETLINK, SOCK_DGRAM, NETLINK_KOBJECT_UEVENT);
	int room = 1 << 22;
	char event[4096];

	/* Swapping a board makes hundreds of events at once. */
	if (fd < 0 || setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, &room, sizeof(room)) ||
	    bind(fd, (struct sockaddr *)&kernel_events, sizeof(kernel_events)))
		err(1, "cannot listen");

	setlinebuf(stdout);
	for (;;) {
		ssize_t length = recv(fd, event, sizeof(event), 0);

		if (length < 0)
			err(1, "cannot receive");
		for (ssize_t i = 0; i < length; i++)
			putchar(event[i] ? event[i] : ' ');
		putchar('\n');
	}
}

/* SPDX-License-Identifier: GPL-2.0 */
/* Binary PPM pictures with 8-bit samples. Any error ends the program with status 2. */

#ifndef PPM_H
#define PPM_H

#include <ctype.h>
#include <err.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#define PPM_MAX_SIDE 8192

struct ppm {
	unsigned int width, height;
	size_t size;
	uint8_t *rgb;
};

static inline struct ppm ppm_new(unsigned int width, unsigned int height)
{
	struct ppm ppm = { width, height, (size_t)width * height * 3, NULL };

	if (!width || !height || width > PPM_MAX_SIDE || height > PPM_MAX_SIDE)
		errx(2, "%ux%u: a side must be 1 to %u pixels", width, height, PPM_MAX_SIDE);
	ppm.rgb = malloc(ppm.size);
	if (!ppm.rgb)
		err(2, "%ux%u", width, height);
	return ppm;
}

/* Reads a number of the header and the blank that ends it. Returns 0 if there is none. */
static inline unsigned int ppm_number(FILE *file)
{
	unsigned int number = 0;
	int c = getc(file);

	while (isspace(c) || c == '#') {
		if (c == '#')
			while (c != '\n' && c != EOF)
				c = getc(file);
		c = getc(file);
	}
	for (; isdigit(c) && number <= PPM_MAX_SIDE; c = getc(file))
		number = number * 10 + c - '0';
	return isspace(c) ? number : 0;
}

static inline struct ppm ppm_read(const char *path)
{
	FILE *file = fopen(path, "rb");
	unsigned int width, height;
	struct ppm ppm;

	if (!file)
		err(2, "%s", path);
	if (getc(file) != 'P' || getc(file) != '6')
		errx(2, "%s: not a binary PPM", path);
	width = ppm_number(file);
	height = ppm_number(file);
	if (ppm_number(file) != 255)
		errx(2, "%s: not a PPM with 8-bit samples", path);
	ppm = ppm_new(width, height);
	if (fread(ppm.rgb, ppm.size, 1, file) != 1)
		errx(2, "%s: truncated", path);
	fclose(file);
	return ppm;
}

static inline void ppm_print(const struct ppm *ppm)
{
	printf("P6\n%u %u\n255\n", ppm->width, ppm->height);
	if (fwrite(ppm->rgb, ppm->size, 1, stdout) != 1 || fflush(stdout))
		err(2, "standard output");
}

#endif

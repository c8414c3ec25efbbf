// SPDX-License-Identifier: GPL-2.0
/* Makes, converts and compares test pictures. Exits 1 if two differ, and 2 on any error. */

#include <string.h>

#include "ppm.h"

struct format {
	const char *name;
	unsigned int bytes, red, green, blue;
};

static const struct format formats[] = {
	{ "rgb24", 3, 0, 1, 2 },
	{ "bgr24", 3, 2, 1, 0 },
	{ "xrgb32", 4, 2, 1, 0 },
};

static _Noreturn void misused(void)
{
	fputs("usage: picture make WxH [SEED] >A.ppm     noise, so that every wire matters\n"
	      "       picture same [-b BITS] A.ppm B.ppm compares the top BITS of each sample\n"
	      "       picture from-raw FORMAT WxH RAW >A.ppm   takes the last frame\n"
	      "       picture to-raw FORMAT A.ppm >RAW\n"
	      "FORMAT is rgb24, bgr24 (bytes in that order) or xrgb32 (a little-endian word).\n",
	      stderr);
	exit(2);
}

static const struct format *find_format(const char *name)
{
	for (const struct format *f = formats; f < (&formats)[1]; f++)
		if (!strcmp(f->name, name))
			return f;
	misused();
}

static struct ppm sized(const char *size)
{
	unsigned int width, height;

	if (sscanf(size, "%ux%u", &width, &height) != 2)
		misused();
	return ppm_new(width, height);
}

static int make(struct ppm ppm, uint64_t state)
{
	/* Knuth's MMIX generator, whose top bits are the good ones. */
	for (uint8_t *pixel = ppm.rgb; pixel < ppm.rgb + ppm.size; pixel += 3) {
		state = state * 6364136223846793005u + 1442695040888963407u;
		pixel[0] = state >> 56;
		pixel[1] = state >> 48;
		pixel[2] = state >> 40;
	}
	ppm_print(&ppm);
	return 0;
}

static int same(struct ppm a, struct ppm b, int bits)
{
	size_t differing = 0;
	uint8_t mask;

	if (bits < 1 || bits > 8)
		misused();
	mask = 0xff00 >> bits;
	if (a.width != b.width || a.height != b.height)
		errx(1, "%ux%u is not %ux%u", a.width, a.height, b.width, b.height);
	if (!memcmp(a.rgb, b.rgb, a.size))
		return 0;

	for (size_t i = 0; i < a.size / 3; i++) {
		const uint8_t *p = a.rgb + i * 3, *q = b.rgb + i * 3;

		if (!(((p[0] ^ q[0]) | (p[1] ^ q[1]) | (p[2] ^ q[2])) & mask) || differing++)
			continue;
		warnx("at %zu,%zu: %02x%02x%02x is not %02x%02x%02x", i % a.width, i / a.width,
		      p[0], p[1], p[2], q[0], q[1], q[2]);
	}
	if (differing)
		errx(1, "%zu of %zu pixels differ", differing, a.size / 3);
	return 0;
}

static int from_raw(const struct format *format, struct ppm ppm, const char *path)
{
	long frame = ppm.size / 3 * format->bytes, length;
	FILE *file = fopen(path, "rb");
	uint8_t *raw = malloc(frame);

	if (!raw || !file || fseek(file, 0, SEEK_END))
		err(2, "%s", path);
	length = ftell(file);
	if (length <= 0 || length % frame)
		errx(2, "%s: %ld bytes are not whole frames of %ld", path, length, frame);
	if (fseek(file, -frame, SEEK_END) || fread(raw, frame, 1, file) != 1)
		err(2, "%s", path);

	for (size_t i = 0; i < ppm.size; i += 3, raw += format->bytes) {
		ppm.rgb[i] = raw[format->red];
		ppm.rgb[i + 1] = raw[format->green];
		ppm.rgb[i + 2] = raw[format->blue];
	}
	ppm_print(&ppm);
	return 0;
}

static int to_raw(const struct format *format, struct ppm ppm)
{
	uint8_t *raw = calloc(ppm.size / 3, format->bytes), *pixel = raw;

	if (!raw)
		err(2, "%ux%u", ppm.width, ppm.height);
	for (size_t i = 0; i < ppm.size; i += 3, pixel += format->bytes) {
		pixel[format->red] = ppm.rgb[i];
		pixel[format->green] = ppm.rgb[i + 1];
		pixel[format->blue] = ppm.rgb[i + 2];
	}
	if (fwrite(raw, pixel - raw, 1, stdout) != 1 || fflush(stdout))
		err(2, "standard output");
	return 0;
}

int main(int argc, char **argv)
{
	const char *verb = argc > 1 ? argv[1] : "";

	if (!strcmp(verb, "make") && (argc == 3 || argc == 4))
		return make(sized(argv[2]), argc == 4 ? strtoull(argv[3], NULL, 0) : 0);
	if (!strcmp(verb, "same") && argc == 4)
		return same(ppm_read(argv[2]), ppm_read(argv[3]), 8);
	if (!strcmp(verb, "same") && argc == 6 && !strcmp(argv[2], "-b"))
		return same(ppm_read(argv[4]), ppm_read(argv[5]), atoi(argv[3]));
	if (!strcmp(verb, "from-raw") && argc == 5)
		return from_raw(find_format(argv[2]), sized(argv[3]), argv[4]);
	if (!strcmp(verb, "to-raw") && argc == 4)
		return to_raw(find_format(argv[2]), ppm_read(argv[3]));
	misused();
}

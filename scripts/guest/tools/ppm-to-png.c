// SPDX-License-Identifier: GPL-2.0
/* Writes a picture as a PNG file, uncompressed, for a host that has no converter. */

#include <arpa/inet.h>

#include "ppm.h"

#define ADLER_MODULUS	65521

/* A chunk's CRC, which runs over its type and data. */
static uint32_t crc, crc_table[256];

static void put(const void *data, size_t size)
{
	for (const uint8_t *byte = data; byte < (const uint8_t *)data + size; byte++)
		crc = crc_table[(crc ^ *byte) & 0xff] ^ crc >> 8;
	if (fwrite(data, 1, size, stdout) != size)
		err(2, "standard output");
}

static void put_be32(uint32_t value)
{
	value = htonl(value);
	put(&value, sizeof(value));
}

static void begin_chunk(const char *type, uint32_t size)
{
	put_be32(size);
	crc = ~0u;
	put(type, 4);
}

static void end_chunk(void)
{
	put_be32(~crc);
}

/* A zlib stream with a stored block for each line, which is a filter type of 0 and the samples. */
static void put_lines(const struct ppm *ppm)
{
	uint32_t samples = ppm->width * 3, block = 1 + samples, sum = 1, sum_of_sums = 0;

	begin_chunk("IDAT", 2 + ppm->height * (5 + block) + 4);
	put("\x78\x01", 2);
	for (unsigned int y = 0; y < ppm->height; y++) {
		uint8_t is_last = y + 1 == ppm->height;
		uint8_t start[] = { is_last, block, block >> 8, ~block, ~block >> 8, 0 };
		const uint8_t *line = ppm->rgb + (size_t)y * samples;

		put(start, sizeof(start));
		put(line, samples);
		sum_of_sums = (sum_of_sums + sum) % ADLER_MODULUS;
		for (uint32_t i = 0; i < samples; i++) {
			sum = (sum + line[i]) % ADLER_MODULUS;
			sum_of_sums = (sum_of_sums + sum) % ADLER_MODULUS;
		}
	}
	put_be32(sum_of_sums << 16 | sum);
	end_chunk();
}

int main(int argc, char **argv)
{
	struct ppm ppm;

	if (argc != 2)
		errx(2, "usage: ppm-to-png A.ppm >A.png");
	ppm = ppm_read(argv[1]);

	for (uint32_t i = 0; i < 256; i++) {
		crc_table[i] = i;
		for (int bit = 0; bit < 8; bit++)
			crc_table[i] = crc_table[i] >> 1 ^ (crc_table[i] & 1 ? 0xedb88320 : 0);
	}

	put("\x89PNG\r\n\x1a\n", 8);
	begin_chunk("IHDR", 13);
	put_be32(ppm.width);
	put_be32(ppm.height);
	/* RGB at 8 bits a sample, deflated, not interlaced. */
	put("\x08\x02\0\0\0", 5);
	end_chunk();
	put_lines(&ppm);
	begin_chunk("IEND", 0);
	end_chunk();
	if (fflush(stdout))
		err(2, "standard output");
	return 0;
}

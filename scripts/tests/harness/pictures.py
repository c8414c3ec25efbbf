# SPDX-License-Identifier: GPL-2.0
"""Gives the demo's picture loader each kind of file, and prints a check line for each."""

import random
import struct
import subprocess
import sys
import zlib
from pathlib import Path

from PIL import Image

LOADER = Path(__file__).parents[2] / "demo/picture.py"
SIZE = 1024, 768
BLACK, RED, BLUE = (0, 0, 0), (255, 0, 0), (0, 0, 255)
Colour = tuple[int, int, int]
folder = Path(sys.argv[1])


def report(what: str, passed: bool, detail: object) -> None:
    print(f"ok - {what}" if passed else f"not ok - {what}\n#   {detail}")


def load(name: str) -> subprocess.CompletedProcess[str]:
    (folder / "out.ppm").unlink(missing_ok=True)
    command = [sys.executable, str(LOADER), "fit", "out.ppm", name]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)


def shows(name: str, wanted: dict[tuple[int, int], Colour], tolerance: int = 0) -> None:
    result = load(name)
    if result.returncode:
        report(name, False, result.stderr)
        return
    with Image.open(folder / "out.ppm") as image:
        data, size = image.tobytes(), image.size
    got = {(x, y): tuple(data[(y * SIZE[0] + x) * 3 :][:3]) for x, y in wanted}
    errors = [abs(a - b) for at in wanted for a, b in zip(got[at], wanted[at], strict=True)]
    report(name, size == SIZE and max(errors) <= tolerance, f"{size}, {got}")


def is_refused(name: str, content: bytes) -> None:
    (folder / name).write_bytes(content)
    result = load(name)
    one_line = result.stderr.count("\n") == 1 and name in result.stderr
    left = (folder / "out.ppm").exists()
    report(f"{name} is refused", result.returncode == 1 and one_line and not left, result.stderr)


def png(size: tuple[int, int], depth: int, kind: int, rows: bytes, **chunks: bytes) -> bytes:
    """A PNG file put together by the specification, so that Pillow is not its own judge."""
    header = struct.pack(">IIBBBBB", *size, depth, kind, 0, 0, 0)
    parts = {"IHDR": header, **chunks, "IDAT": zlib.compress(rows), "IEND": b""}
    bodies = [name.encode() + data for name, data in parts.items()]
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))
        for body in bodies
    )


def plain(name: str, content: bytes, colour: Colour) -> None:
    (folder / name).write_bytes(content)
    shows(name, {(512, 384): colour})


def dot(depth: int, kind: int, pixel: bytes, **chunks: bytes) -> bytes:
    return png((1, 1), depth, kind, b"\0" + pixel, **chunks)


noise = random.Random(1).randbytes(SIZE[0] * SIZE[1] * 3)
for name in "a full size.png", "a full size.ppm":
    Image.frombytes("RGB", SIZE, noise).save(folder / name)
    result = load(name)
    same = result.returncode == 0 and (folder / "out.ppm").read_bytes().endswith(noise)
    report(f"{name} is unchanged", same, result.stderr)

plain("grey.png", dot(8, 0, b"\x40"), (64, 64, 64))
plain("1-bit.png", dot(1, 0, b"\x80"), (255, 255, 255))
plain("16-bit-grey.png", dot(16, 0, b"\x40\x40"), (64, 64, 64))
plain("16-bit.png", dot(16, 2, b"\x10\x10\x80\x80\xff\xff"), (16, 128, 255))
plain("alpha.png", dot(8, 6, b"\xff\xff\x00\x80"), (128, 128, 0))
plain("grey-alpha.png", dot(8, 4, b"\xff\x40"), (64, 64, 64))
plain("palette.png", dot(8, 3, b"\1", PLTE=b"\0\0\0\1\2\3"), (1, 2, 3))
plain("clear-palette.png", dot(8, 3, b"\0", PLTE=b"\xff\xff\xff", tRNS=b"\0"), BLACK)
plain("comment.ppm", b"P6\n# a comment\n1 1\n255\n\1\2\3", (1, 2, 3))
plain("text.ppm", b"P3 1 1 15 15 0 5\n", (255, 0, 85))
plain("16-bit.ppm", b"P6 1 1 65535 \x10\x10\x80\x80\xff\xff", (16, 128, 255))

Image.new("RGB", (200, 50), RED).save(folder / "wide.png")
shows("wide.png", {(0, 255): BLACK, (0, 256): RED, (1023, 511): RED, (1023, 512): BLACK})
Image.new("RGB", (1, 9000), RED).save(folder / "thread.png")
shows("thread.png", {(510, 0): BLACK, (511, 0): RED, (511, 767): RED})
Image.new("CMYK", (8, 8), (0, 255, 255, 0)).save(folder / "cmyk.jpg")
shows("cmyk.jpg", {(512, 384): RED}, tolerance=4)

# EXIF orientation 6: the stored picture's top is the real one's right side.
sideways = Image.new("RGB", (768, 1024), BLUE)
sideways.paste(RED, (0, 0, 768, 512))
exif = Image.Exif()
exif[0x0112] = 6
sideways.save(folder / "sideways.jpg", exif=exif)
shows("sideways.jpg", {(8, 8): BLUE, (1016, 8): RED}, tolerance=4)

for name in "a full size.png", "a full size.ppm", "sideways.jpg":
    whole = (folder / name).read_bytes()
    is_refused(f"half of {name}", whole[: len(whole) // 2])
    is_refused(f"the start of {name}", whole[:12])
is_refused("huge.png", png((100_000, 100_000), 8, 2, b""))

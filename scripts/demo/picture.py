# SPDX-License-Identifier: GPL-2.0
"""Prepares the demo's picture for the guest, and saves what comes back."""

import argparse
import math
import random
import sys
import warnings
from pathlib import Path

from PIL import (
    Image,
    ImageChops,
    ImageDraw,
    ImageFilter,
    ImageFont,
    ImageOps,
    UnidentifiedImageError,
)

WIDTH, HEIGHT = SIZE = 1024, 768
BARS = ["white", "yellow", "cyan", "lime", "magenta", "red", "blue", "black"]


def eye_diagram(width: int, height: int) -> Image.Image:
    """Draws random bits as an oscilloscope shows a differential pair, in shades of grey."""
    chance = random.Random(7)
    bit_time = width / 3
    screen = Image.new("L", (width, height))
    for _ in range(90):
        levels = [chance.choice((-1, 1)) * chance.gauss(0.36, 0.018) for _ in range(5)]
        edges = [(bit + chance.gauss(0.5, 0.025)) * bit_time for bit in range(-1, 3)]
        points = []
        for x in range(0, width + 4, 4):
            level = levels[0]
            for edge, before, after in zip(edges, levels, levels[1:], strict=False):
                level += (after - before) * (1 + math.tanh(6 * (x - edge) / bit_time)) / 2
            points.append((x, height * (0.5 + level)))
        trace = Image.new("L", screen.size)
        ImageDraw.Draw(trace).line(points, fill=52, width=2)
        screen = ImageChops.add(screen, trace)
    glow = screen.filter(ImageFilter.GaussianBlur(12))
    return ImageChops.screen(screen.filter(ImageFilter.GaussianBlur(1)), glow)


def test_card() -> Image.Image:
    """The default picture. Its ramps hold every value of each colour, so every wire shows."""
    card = Image.new("RGB", SIZE)
    draw = ImageDraw.Draw(card)
    eye = eye_diagram(WIDTH, 480)
    grid = Image.new("L", eye.size)
    for at in range(0, WIDTH, 64):
        ImageDraw.Draw(grid).line([(at, 0), (at, eye.height)], fill=18)
        ImageDraw.Draw(grid).line([(0, at + 48), (WIDTH, at + 48)], fill=18)
    card.paste(ImageOps.colorize(ImageChops.screen(eye, grid), "#050b24", "white", "#10b8d8"))

    label = Image.new("L", (80, 14))
    ImageDraw.Draw(label).text((0, 0), "lvds-serdes", fill=255, font=ImageFont.load_default())
    label = label.crop(label.getbbox())
    label = label.resize((label.width * 3, label.height * 3), Image.Resampling.NEAREST)
    card.paste("#ffc857", (WIDTH // 3 - label.width // 2, (eye.height - label.height) // 2), label)

    for index, colour in enumerate(BARS):
        draw.rectangle((index * 128, 480, index * 128 + 127, 607), fill=colour)
    for row, (red, green, blue) in enumerate([(1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 1, 1)]):
        for value in range(256):
            box = (value * 4, 608 + row * 40, value * 4 + 3, 647 + row * 40)
            draw.rectangle(box, fill=(red * value, green * value, blue * value))
    return card


def to_rgb(image: Image.Image) -> Image.Image:
    """Reduces to 8 bits a colour, with black behind whatever is transparent."""
    if image.mode.startswith("I"):
        # Pillow's own conversion of 16-bit grey clips at 255 instead of scaling.
        clear = image.info.get("transparency")
        table = [0 if value == clear else value >> 8 for value in range(1 << 16)]
        return image.convert("I").point(table, "L").convert("RGB")
    black = Image.new("RGBA", image.size, "black")
    return Image.alpha_composite(black, image.convert("RGBA")).convert("RGB")


def fit(image: Image.Image) -> Image.Image:
    """Scales to the panel, keeping the shape, with black bars for the rest."""
    scale = min(WIDTH / image.width, HEIGHT / image.height)
    width, height = (max(1, round(side * scale)) for side in image.size)
    panel = Image.new("RGB", SIZE)
    scaled = image.resize((width, height), Image.Resampling.LANCZOS)
    panel.paste(scaled, ((WIDTH - width) // 2, (HEIGHT - height) // 2))
    return panel


def load(path: Path) -> Image.Image:
    """Reads a picture the right way up, or ends the program with a line that says why not."""
    try:
        with Image.open(path, formats=["PNG", "JPEG", "PPM"]) as image:
            image.load()
            return to_rgb(ImageOps.exif_transpose(image) or image)
    except UnidentifiedImageError:
        sys.exit(f"error: {path} is not a valid PNG, JPEG or PPM picture")
    except (OSError, SyntaxError, ValueError, Image.DecompressionBombError) as error:
        sys.exit(f"error: cannot read {path}: {error}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("action", choices=["fit", "convert"])
    parser.add_argument("output", type=Path)
    parser.add_argument("input", type=Path, nargs="?", help="by default, the test card")
    arguments = parser.parse_args()
    # Odd EXIF data or a large size does not keep a picture from being shown.
    warnings.simplefilter("ignore")

    image = load(arguments.input) if arguments.input else test_card()
    if arguments.action == "fit" and image.size != SIZE:
        print(f"Fitting {image.width}x{image.height} to {WIDTH}x{HEIGHT}")
        image = fit(image)
    image.save(arguments.output)


if __name__ == "__main__":
    main()

"""Compares Blender's position pass with ours, pixel by pixel, and draws them side by side."""

import numpy
import OpenEXR
from numpy.typing import NDArray
from PIL import Image


def channels(file: str, names: list[str]) -> NDArray[numpy.float32]:
    found = OpenEXR.File(file, separate_channels=True).channels()
    return numpy.stack([found[name].pixels for name in names], axis=-1)


def compare(tour: str, frame: int) -> NDArray[numpy.float32]:
    ours = channels(f"{tour}/{frame:06}.exr", ["R", "G", "B", "Z", "P.X", "P.Y", "P.Z"])
    names = [f"ViewLayer.Combined.{part}" for part in "RGBA"] + [f"ViewLayer.Position.{axis}" for axis in "XYZ"]
    theirs = channels(f"{tour}-blender-{frame}.exr", names)
    is_ours, is_theirs = numpy.isfinite(ours[..., 3]), theirs[..., 3] > 0.5
    if tour == "deep-tour":
        # The mesh is only of a box, and the rest of the solid may hide it.
        is_ours &= numpy.abs(ours[..., 4:]).max(axis=-1) < 0.39
        is_theirs &= is_ours
    both = is_ours & is_theirs
    overlap = both.sum() / (is_ours | is_theirs).sum()
    pixel = ours[..., 3][both] * 2 * numpy.tan(numpy.radians(22.5)) / 270
    apart = numpy.median(numpy.linalg.norm(ours[..., 4:][both] - theirs[..., 4:][both], axis=-1) / pixel)
    print(f"{tour}, frame {frame}: the outlines overlap by {overlap:.1%}, and positions differ by {apart:.2f} pixels")
    assert both.sum() > 5000 and overlap > 0.98 and apart < 1.5
    is_right = numpy.arange(480)[None, :, None] // 40 % 2 == 1
    laced = numpy.where(is_right & is_theirs[..., None], theirs[..., :3], ours[..., :3])
    return numpy.hstack([ours[..., :3], theirs[..., :3], laced])


rows = [compare(*frame) for frame in [("tour", 0), ("tour", 3), ("tour", 8), ("deep-tour", 0)]]
light = numpy.vstack(rows).clip(0, 1)
shown = numpy.where(light < 0.0031308, 12.92 * light, 1.055 * light ** (1 / 2.4) - 0.055)
Image.fromarray((shown * 255).astype(numpy.uint8)).save("lined-up.png")

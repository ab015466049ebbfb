"""Draws a sponge of cubes with Mitsuba 3, as `mitsuba.rs` asks: sponges.py OUT.exr LEVELS MATERIAL LIGHT WATER."""

import itertools
import sys
from typing import Any

import mitsuba as mi

mi.set_variant("llvm_ad_rgb")
from metal import Metal  # Its class needs the variant.

mi.register_bsdf("metal", Metal)
Transform = mi.ScalarTransform4f
ALBEDO = {"type": "rgb", "value": [0.8, 0.6, 0.4]}


def cubes(levels: int) -> list[tuple[float, ...]]:
    """The middles of the cubes of a sponge from -1 to 1."""
    if levels == 0:
        return [(0.0, 0.0, 0.0)]
    kept = [cell for cell in itertools.product((-1, 0, 1), repeat=3) if cell.count(0) < 2]
    return [tuple((2 * c + m) / 3 for c, m in zip(cell, middle)) for cell in kept for middle in cubes(levels - 1)]


def sheet(height: float, bsdf: dict[str, Any]) -> dict[str, Any]:
    return {"type": "rectangle", "to_world": Transform().translate([0, 0, height]).scale(300), "bsdf": bsdf}


def scene(levels: int, material: str, light: str, water: str) -> dict[str, Any]:
    matte = {"type": "diffuse", "reflectance": ALBEDO}
    metal = {"type": "metal", "albedo": mi.ScalarPoint3f(ALBEDO["value"]), "roughness": 0.6}
    parts: dict[str, Any] = {
        "type": "scene",
        "integrator": {"type": "path", "max_depth": 40},
        "sensor": {
            "type": "perspective",
            "fov": 30,
            "fov_axis": "y",
            "to_world": Transform().look_at([2.0, -2.7, 3.4], [0, 0, 0.3], [0, 0, 1]),
            "film": {"type": "hdrfilm", "width": 48, "height": 48, "rfilter": {"type": "box"}},
        },
        "surface": metal if material == "metal" else matte,
    }
    for index, middle in enumerate(cubes(levels)):
        place = Transform().translate(list(middle)).scale(3.0**-levels)
        parts[f"cube{index}"] = {"type": "cube", "to_world": place, "bsdf": {"type": "ref", "id": "surface"}}
    black = {"type": "diffuse", "reflectance": 0.0}
    if light == "sky":
        parts["sky"] = {"type": "constant", "radiance": {"type": "rgb", "value": 1.0}}
    else:
        glow = {"type": "area", "radiance": {"type": "rgb", "value": 2.0 * (2.0 / 0.6) ** 2}}
        parts["lamp"] = {"type": "sphere", "center": [2.8, -2.0, 2.2], "radius": 0.6, "emitter": glow, "bsdf": black}
    if water == "water":
        parts["sea"] = sheet(1.3, {"type": "dielectric", "int_ior": 1.333, "ext_ior": 1.0})
        # Nothing comes back from the deep, nor from the far end of the sea.
        parts["deep"] = sheet(-1.5, black)
        parts["shore"] = {"type": "cylinder", "p0": [0, 0, -1.5], "p1": [0, 0, 1.3], "radius": 290, "bsdf": black}
    return parts


if __name__ == "__main__":
    out, levels, material, light, water = sys.argv[1:]
    # It cannot aim at a lamp through water, and has to find it by chance.
    samples = (65536 if material == "metal" else 32768) if (light, water) == ("lamp", "water") else 1024
    picture = mi.render(mi.load_dict(scene(int(levels), material, light, water)), spp=samples)
    mi.Bitmap(picture).write(out)

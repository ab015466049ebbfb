"""Runs in Blender: reads our meshes, and draws each tour's mesh through its camera, with a position pass."""

import os

import bmesh
import bpy
import numpy

# The glTF importer of Debian 12's Blender uses a name that its numpy has dropped.
numpy.bool = bool


def start_afresh() -> None:
    bpy.ops.wm.read_factory_settings(use_empty=True)


def check_sponge() -> None:
    readers = {"stl": bpy.ops.import_mesh.stl, "ply": bpy.ops.import_mesh.ply, "glb": bpy.ops.import_scene.gltf}
    if bpy.app.version >= (4, 1):
        readers.update(stl=bpy.ops.wm.stl_import, ply=bpy.ops.wm.ply_import)
    for extension, read in readers.items():
        start_afresh()
        read(filepath=f"sponge.{extension}")
        mesh, data = bmesh.new(), bpy.data.meshes[0]
        mesh.from_mesh(data)
        assert all(edge.is_manifold and edge.is_contiguous for edge in mesh.edges), extension
        assert abs(mesh.calc_volume(signed=True) / (8 * 400 / 729) - 1) < 1e-3, extension
        assert len(data.color_attributes) == (extension != "stl"), extension
        print(f"checked in Blender, {extension}: a manifold of the right volume")


def draw(tour: str, frames: list[int]) -> None:
    start_afresh()
    scene = bpy.context.scene
    scene.render.fps = 4
    for part in ["mesh", "camera"]:
        bpy.ops.import_scene.gltf(filepath=f"{tour}-{part}.glb")
    scene.camera = next(thing for thing in scene.objects if thing.type == "CAMERA")
    scene.world = bpy.data.worlds.new("Grey")
    scene.world.color = (0.8, 0.8, 0.8)
    scene.render.resolution_x, scene.render.resolution_y = 480, 270
    scene.render.engine, scene.cycles.samples, scene.cycles.use_denoising = "CYCLES", 16, False
    scene.cycles.filter_width = 0.01
    scene.render.film_transparent = scene.view_layers[0].use_pass_position = True
    scene.render.image_settings.file_format = "OPEN_EXR_MULTILAYER"
    for frame in frames:
        scene.frame_set(frame)
        scene.render.filepath = os.path.abspath(f"{tour}-blender-{frame}.exr")
        bpy.ops.render.render(write_still=True)


check_sponge()
draw("tour", [0, 3, 8])
draw("deep-tour", [0])

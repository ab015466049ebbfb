"""Every format, as trimesh reads it. `scripts/check-readers` makes the files."""

import trimesh

for extension in ["stl", "3mf", "ply", "glb"]:
    sponge, island = (trimesh.load(f"{name}.{extension}", force="mesh") for name in ["sponge", "island"])
    for mesh in sponge, island:
        assert mesh.is_watertight and mesh.is_winding_consistent and mesh.volume > 0, extension
    assert sponge.euler_number == 2 - 2 * 81 and abs(sponge.volume / (8 * 400 / 729) - 1) < 1e-3, extension
    print(f"trimesh, {extension}: closed, with 81 tunnels and a volume of {sponge.volume:.4f}")

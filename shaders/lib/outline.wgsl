// The toon material's outlines.

#import lib/common, lib/hit, lib/pixel, lib/surface

// Whether a neighbour within the outline's width lies off this pixel's tangent plane, behind it.
fn on_outline(position: vec2f, s: Surface) -> bool {
    var edge = false;
    for (var side = 0; side < 8; side++) {
        let angle = f32(side) * TAU / 8.0;
        let beside = clamp(position + round(scene.material.outline * vec2f(cos(angle), sin(angle))), vec2f(0.5), view.size - 0.5);
        let hit = hit_at(vec2i(beside));
        let behind = dot(s.position - ray_through(beside) * min(hit.t, 1e6), s.normal);
        let deeper = (hit.t > s.travelled) & (abs(behind) > 4.0 * max(scene.material.outline, 1.0) * view.pixel * s.travelled);
        edge |= deeper | !has(hit, SOLID | COVERED);
    }
    return edge;
}

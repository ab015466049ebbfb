// Puts a finished picture in the window, alone or under an overlay with premultiplied alpha.
// Each lies in the top left corner of its texture.

@group(0) @binding(0) var smooth_sampler: sampler;
// For each of the two: how much of its texture it fills (xy), and the middle of its last texel (zw).
@group(0) @binding(1) var<uniform> extents: array<vec4f, 2>;
@group(0) @binding(2) var picture: texture_2d<f32>;
@group(0) @binding(3) var overlay: texture_2d<f32>;

// Whether the window encodes gamma by itself, which the picture has done already.
override encodes: bool;

struct Corner {
    @builtin(position) position: vec4f,
    // In the picture (xy), and in the overlay (zw).
    @location(0) uv: vec4f,
    @location(1) @interpolate(flat) last: vec4f,
}

@vertex
fn cover(@builtin(vertex_index) corner: u32) -> Corner {
    let uv = vec2f(f32((corner << 1u) & 2u), f32(corner & 2u));
    let position = vec4f(2.0 * uv.x - 1.0, 1.0 - 2.0 * uv.y, 0.0, 1.0);
    return Corner(position, uv.xyxy * vec4f(extents[0].xy, extents[1].xy), vec4f(extents[0].zw, extents[1].zw));
}

fn for_window(colour: vec3f) -> vec4f {
    if encodes {
        return vec4f(select(pow((colour + 0.055) / 1.055, vec3f(2.4)), colour / 12.92, colour < vec3f(0.04045)), 1.0);
    }
    return vec4f(colour, 1.0);
}

@fragment
fn alone(corner: Corner) -> @location(0) vec4f {
    return for_window(textureSample(picture, smooth_sampler, min(corner.uv.xy, corner.last.xy)).rgb);
}

@fragment
fn overlaid(corner: Corner) -> @location(0) vec4f {
    let uv = min(corner.uv, corner.last);
    let top = textureSample(overlay, smooth_sampler, uv.zw);
    return for_window(top.rgb + (1.0 - top.a) * textureSample(picture, smooth_sampler, uv.xy).rgb);
}

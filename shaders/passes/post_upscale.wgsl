// Builds a picture larger than the draft from the draft and the picture before it. Each draft samples
// its pixels in another place, so detail gathers while the camera moves.

#import lib/common, lib/pixel, lib/sample, lib/sampler

var draft: texture_2d<f32>;
var before: texture_2d<f32>;

// The picture before, through a Catmull-Rom filter less its corners. A bilinear one would blur it a
// little more on every frame.
fn remembered(position: vec2f) -> vec3f {
    let per_texel = 1.0 / vec2f(textureDimensions(before));
    let corner = floor(position - 0.5) + 0.5;
    let f = position - corner;
    let low = -0.5 * f * (1.0 - f) * (1.0 - f);
    let high = -0.5 * f * f * (1.0 - f);
    let inner = 1.0 - low - high;
    let middle = (corner + f * (0.5 + f * (2.0 - 1.5 * f)) / inner) * per_texel;
    let first = max(corner - 1.0, vec2f(0.5)) * per_texel;
    let last = min(corner + 2.0, post.before_size - 0.5) * per_texel;
    let weights = vec4f(low, high) * inner.yxyx;
    var sum = inner.x * inner.y * textureSampleLevel(before, tiled, middle, 0.0).rgb;
    sum += weights.x * textureSampleLevel(before, tiled, vec2f(first.x, middle.y), 0.0).rgb;
    sum += weights.y * textureSampleLevel(before, tiled, vec2f(middle.x, first.y), 0.0).rgb;
    sum += weights.z * textureSampleLevel(before, tiled, vec2f(last.x, middle.y), 0.0).rgb;
    sum += weights.w * textureSampleLevel(before, tiled, vec2f(middle.x, last.y), 0.0).rgb;
    return sum / (inner.x * inner.y + dot(weights, vec4f(1.0)));
}

fn main(position: vec2f) -> vec4f {
    let on_draft = load_sample(position) * post.to_draft - jitter;
    let corner = floor(on_draft - 0.5);
    let f = on_draft - 0.5 - corner;
    let low = max(vec2i(corner), vec2i(0));
    let high = min(vec2i(corner) + 1, vec2i(view.size) - 1);
    let a = textureLoad(draft, low, 0);
    let b = textureLoad(draft, vec2i(high.x, low.y), 0);
    let c = textureLoad(draft, vec2i(low.x, high.y), 0);
    let d = textureLoad(draft, high, 0);
    let least = min(min(a, b), min(c, d));
    let most = max(max(a, b), max(c, d));

    // Where the nearest of the four surfaces was in the picture before.
    let ray = ray_through(on_draft) + post.moved * max(most.w, -least.w);
    let depth = dot(ray, post.before_forward);
    let was = vec2f(dot(ray, post.before_right), -dot(ray, post.before_up)) / max(depth, 1e-6) + 0.5 * post.before_size;
    let known = (depth > 0.0) & all(was > vec2f(0.0)) & all(was < post.before_size);
    // What is far from every colour now seen nearby is a ghost.
    let slack = 0.15 * (most.rgb - least.rgb);
    let old = clamp(remembered(clamp(was, vec2f(0.5), max(post.before_size - 0.5, vec2f(0.5)))), least.rgb - slack, most.rgb + slack);

    // A sample counts for most in the pixel that it fell in. Water changes by itself, so it is kept less.
    let off = min(f, 1.0 - f) / post.to_draft;
    let share = max(0.06 + 0.4 * square(saturate(1.0 - dot(off, off))), select(0.0, 0.6, most.w < 0.0));
    let blend = select(f, smoothstep(vec2f(0.15), vec2f(0.85), f), known);
    let now = mix(mix(a.rgb, b.rgb, blend.x), mix(c.rgb, d.rgb, blend.x), blend.y);
    return vec4f(mix(old, now, select(1.0, share, known)), 1.0);
}

// Heaped clouds: a shell of billowing noise over a round Earth, marched as a volume. Lengths are in heights of their base.

#import lib/common, lib/sampler

// Broad heaps (x), and finer billows (y). `src/render/texture/billows.rs` makes it.
var billows: texture_3d<f32>;

// Where in each step the clouds are sampled, from 0 to 1.
var<private> cloud_offset: f32 = 0.5;

const EARTH_RADIUS = 400.0;

fn cloud_height(p: vec3f) -> f32 {
    return (p.z + dot(p.xy, p.xy) / (2.0 * EARTH_RADIUS) - 1.0) / scene.sky.cloud_depth;
}

// Above zero within a cloud, and roughly the distance to its edge.
fn cloud_field(p: vec3f) -> f32 {
    let height = cloud_height(p);
    let uvw = vec3f(p.xy * scene.sky.cloud_scale + scene.sky.cloud_shift * vec2f(1.0, 0.37), height * scene.sky.cloud_depth * scene.sky.cloud_scale);
    let heaps = textureSampleLevel(billows, tiled, uvw, 0.0);
    let fine = textureSampleLevel(billows, tiled, vec3f(turn(uvw.xy, vec2f(3.3, 2.9)), 4.4 * uvw.z), 0.0);
    let finest = textureSampleLevel(billows, tiled, vec3f(turn(uvw.xy, vec2f(5.1, -9.7)), 11.0 * uvw.z), 0.0);
    // Flat below, and ever narrower toward the top.
    let ends = 16.0 * max(0.04 - height, 0.0) + 8.0 * max(height - 0.85, 0.0);
    let outline = scene.sky.cloud_bias + 0.15 - height * (0.6 + 0.7 * height) - ends;
    return heaps.x + outline + 0.13 * heaps.y + 0.1 * fine.x + 0.11 * fine.y + 0.05 * finest.y;
}

// How far along a ray it is at this height over the ground.
fn rise_to(height: f32, climb: f32) -> f32 {
    return 2.0 * height / (climb + sqrt(climb * climb + 2.0 * height * (1.0 - climb * climb) / EARTH_RADIUS));
}

// The clouds' light times their cover, and their cover. Under a `blur` they take fewer steps.
fn cumulus(direction: vec3f, blur: f32) -> vec4f {
    let climb = max(direction.z, 0.0);
    let span = vec2f(rise_to(1.0, climb), rise_to(1.0 + scene.sky.cloud_depth, climb));
    let most = select(0, i32(mix(96.0, 10.0, sqrt(blur))), direction.z > 0.0);
    let least = (span.y - span.x) / f32(max(most, 1));
    let per_field = 0.035 / scene.sky.cloud_scale;
    var t = span.x + least * cloud_offset;
    var clear = 1.0;
    // The mean distance of what is seen.
    var seen_at = 0.0;
    for (var steps = 0; (steps < most) & (t <= span.y) & (clear >= 0.02); steps++) {
        let field = cloud_field(direction * t);
        let stopped = clear * (1.0 - exp(-saturate(7.0 * field) * least * 5.0 / per_field));
        seen_at += stopped * t;
        clear -= stopped;
        t += least * floor(max(0.7 * min(-field, 0.8) * per_field / least, 1.0));
    }
    let cover = saturate((1.0 - clear) / 0.98);
    let distance = seen_at / max(1.0 - clear, 1e-6);
    let p = direction * distance;
    // The cloud between there and the sun, in steps that grow.
    var depth = 0.0;
    var step = (0.04 + 0.05 * cloud_offset) * per_field;
    for (var tap = select(5, 0, cover > 0.0); tap < 5; tap++) {
        depth += saturate(0.05 + 4.5 * cloud_field(p + scene.lights.key_direction * step * 1.5)) * sqrt(step / per_field);
        step *= 2.7;
    }
    // Light that has been scattered often gets deeper, and has forgotten its direction.
    let facing = dot(direction, scene.lights.key_direction);
    let lining = 0.035 / (1.03 - facing);
    let sun = (0.55 + lining) * exp(-1.7 * depth) + 0.1 * exp(-0.4 * depth);
    let from_sky = scene.sky.zenith * mix(0.7, 1.5, saturate(2.0 * cloud_height(p))) * mix(0.7, 1.0, exp(-0.5 * depth));
    // Distance fades them into the air before them.
    let shown = cover * exp(-distance / scene.sky.horizon_falloff) * smoothstep(0.0, 0.02, climb);
    return vec4f(scene.sky.cloud_light * sun + from_sky, 1.0) * shown;
}

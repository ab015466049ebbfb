// The layers of cloud where orbits are slow to escape.

#import lib/common, lib/field, lib/orbit

const HAS_ORBIT_CLOUD = ORBIT_CLOUDS > 0;

// The iterations that an orbit took to escape. An iteration-count surface follows it farther, and keeps that count as its level.
fn escape_count(o: Orbit, relative: f32) -> f32 {
    let counts = vec2f(f32(o.iterations), o.level) - relative * counts_at_eye;
    return select(counts.x, counts.y, WITHIN_ONLY);
}

// `shape` is the density and the last iteration, and `first` the first.
fn density_of_cloud(count: f32, shape: vec4f, first: f32) -> f32 {
    return shape.x * square(max(count - first, 0.0) * saturate(shape.y + 1.0 - count));
}

// The optical depth of a view distance of cloud, where an orbit ends like this.
fn cloud_density(o: Orbit) -> f32 {
    var sum = 0.0;
#repeat ORBIT_CLOUDS
    sum += density_of_cloud(escape_count(o, scene.medium.cloud_relative[INDEX].x), scene.medium.cloud_shapes[INDEX], scene.medium.cloud_thin[INDEX].w);
    return sum;
}

// The share of light that comes through a step of it.
fn cloud_transmittance(o: Orbit, step: f32) -> f32 {
    return 1.0 - saturate(step * cloud_density(o));
}

// Three colours, each with the iteration that it lies at.
fn colour_of_cloud(count: f32, thin: vec4f, middle: vec4f, thick: vec4f) -> vec3f {
    let at = vec3f(thin.w, middle.w, thick.w);
    let shares = saturate((count - at.xy) / select(at.yz - at.xy, vec2f(1e-6), at.yz == at.xy));
    return mix(mix(thin.rgb, middle.rgb, shares.x), thick.rgb, shares.y);
}

// The mean colour there, and how much of the distant lights and of the lamps that takes.
struct CloudAlbedo {
    colour: vec3f,
    gains: vec2f,
}

fn with_cloud(sum: CloudAlbedo, o: Orbit, count: f32, shape: vec4f, thin: vec4f, middle: vec4f, thick: vec4f) -> CloudAlbedo {
    let share = select(density_of_cloud(count, shape, thin.w) / max(cloud_density(o), 1e-30), 1.0, ORBIT_CLOUDS == 1);
    return CloudAlbedo(sum.colour + share * colour_of_cloud(count, thin, middle, thick), sum.gains + share * shape.zw);
}

fn cloud_albedo(o: Orbit) -> CloudAlbedo {
    var sum: CloudAlbedo;
#repeat ORBIT_CLOUDS
    sum = with_cloud(sum, o, escape_count(o, scene.medium.cloud_relative[INDEX].x), scene.medium.cloud_shapes[INDEX], scene.medium.cloud_thin[INDEX], scene.medium.cloud_middle[INDEX], scene.medium.cloud_thick[INDEX]);
    return sum;
}

// A path from the eye, and what becomes of it at each kind of event. `docs/light.md` has the method.

#import lib/angles, lib/common, lib/field, lib/lights, lib/marching, lib/medium, lib/receiver, lib/scattering, lib/sea_surface
#import lib/segment

// A ray that has been scattered hits when the estimate falls under this share of its length, unless pixels are wider.
const BOUNCE_THRESHOLD = 0.002;
// The most faces of water and glass that a path crosses or is mirrored in.
const MOST_FACES = 24;

struct Path {
    origin: vec3f,
    direction: vec3f,
    // The share of the light along it that reaches the eye. It is over once that is none.
    throughput: vec3f,
    // As far from the eye as a pixel would have to be to be as wide as the path is here.
    travelled: f32,
    // The density with which its direction was drawn, or zero if lights had no chance to draw the same.
    density: f32,
    // Scales the sky, once that is light on a surface rather than a picture of the sky.
    sky_share: f32,
    // The width of the glints that stand for small lamps along it.
    glint_width: f32,
    scatterings: i32,
    faces: i32,
    in_water: bool,
    in_glass: bool,
    // Nothing has spread it since the eye.
    is_sharp: bool,
    // Nor has chance had any part in it.
    is_exact: bool,
    // It has just left the water's surface.
    leaves_sea: bool,
    // It has met that, or crossed glass, since it was last scattered.
    is_bent: bool,
    has_wavelength: bool,
}

fn cone_of(path: Path) -> Cone {
    let threshold = select(max(view.threshold, BOUNCE_THRESHOLD), view.threshold, path.is_sharp);
    // Starting thinner than the shell that it leaves keeps it from hitting that.
    return Cone(threshold, select(0.5, 1.0, path.is_sharp) * hit_threshold(path.travelled) / threshold);
}

// After it has been scattered at `origin` into `direction`.
fn scatter_path(before: Path, origin: vec3f, direction: vec3f, share: vec3f, density: f32, is_glossy: bool) -> Path {
    var path = before;
    path.origin = origin;
    path.direction = direction;
    path.throughput *= share;
    path.density = density;
    path.sky_share = select(scene.lights.ambient, path.sky_share, is_glossy);
    path.glint_width = 0.0;
    path.scatterings++;
    path.is_sharp &= density == 0.0;
    path.is_exact = false;
    path.leaves_sea = false;
    path.is_bent = false;
    return path;
}

// After the air or the water of a segment has scattered it.
fn scatter_in_volume(path: Path, segment: Segment, volume: Volume, u: vec2f, turning: vec2f) -> Path {
    let drawn = draw_distance(volume, u.x);
    let direction = draw_turn(path.direction, volume.anisotropy, turning);
    let share = scattered_at(segment, volume, drawn.x, u.y) / drawn.y;
    let density = phase(dot(direction, path.direction), volume.anisotropy);
    var scattered = scatter_path(path, path.origin + path.direction * drawn.x, direction, share, density, false);
    scattered.travelled += drawn.x;
    return scattered;
}

// `choice` picks a lobe. The clear one is for `meet_glass`.
fn scatter_at_surface(path: Path, r: Receiver, choice: f32, u: vec2f) -> Path {
    let chances = lobe_chances(r);
    let is_glossy = choice >= chances.x;
    var direction = draw_direction(r, is_glossy, u);
    let value = scattered(r, direction, true);
    var share = vec4f(value.rgb / max(PI * value.a, 1e-20), max(value.a, 1e-20));
    if HAS_COAT | IS_POLISHED {
        direction = select(direction, reflect(-r.view, r.normal), is_glossy);
        share = select(share, vec4f(r.lobes.mirror / max(chances.z, 1e-9), 0.0), is_glossy);
    }
    return scatter_path(path, r.position, direction, share.rgb, share.a, is_glossy);
}

// A path that is to be dispersed carries one wavelength, from red at 0 to violet at 1. Their mean is white.
fn with_wavelength(before: Path, wavelength: f32) -> Path {
    var path = before;
    let bands = 1.0 + cos(TAU * (wavelength - vec3f(1.0, 3.0, 5.0) / 6.0));
    path.throughput *= select(bands * bands / 1.5, vec3f(1.0), path.has_wavelength);
    path.has_wavelength = true;
    return path;
}

fn dispersed(ior: f32, dispersion: f32, wavelength: f32) -> f32 {
    return max(ior + 1.5 * (wavelength - 0.5) * dispersion, 1.0);
}

// After a face of a clear solid, whose outward normal at `position` is `n`. From outside, `choice` has to pick the mirror's lobe
// or the clear one.
fn meet_glass(before: Path, r: Receiver, position: vec3f, n: vec3f, choice: f32, wavelength: f32) -> Path {
    var path = before;
    if HAS_ABERRATION {
        path = with_wavelength(path, wavelength);
    }
    let ior = select(scene.material.ior, dispersed(scene.material.ior, scene.material.aberration, wavelength), HAS_ABERRATION);
    let facing = faceForward(n, path.direction, n);
    let ratio = select(ior, 1.0 / ior, path.in_glass);
    let chances = lobe_chances(r);
    let is_let_in = choice >= 1.0 - chances.w;
    let bent = refract(path.direction, facing, 1.0 / ratio);
    let crosses = select(is_let_in, choice >= fresnel(saturate(-dot(path.direction, facing)), ratio), path.in_glass) & (dot(bent, bent) > 0.5);
    let share = select(r.lobes.mirror / max(chances.z, 1e-9), r.lobes.clear / max(chances.w, 1e-9), is_let_in);
    path.throughput *= select(share, vec3f(1.0), path.in_glass);
    path.direction = select(reflect(path.direction, facing), bent, crosses);
    path.in_glass = path.in_glass != crosses;
    path.origin = position + n * hit_threshold(path.travelled) * select(2.0, -2.0, path.in_glass);
    path.density = 0.0;
    path.faces++;
    path.is_exact = false;
    path.leaves_sea = false;
    path.is_bent = crosses | path.in_glass;
    return path;
}

// After the water's surface at its origin, whose normal on its side is `n`. It `crosses`, or else is mirrored.
fn meet_sea(before: Path, n: vec3f, crosses: bool, glint_width: f32, wavelength: f32) -> Path {
    var path = before;
    let side = select(1.0, -1.0, path.in_water);
    let ior = dispersed(sea.ior, sea.dispersion, wavelength);
    let ratio = select(ior, 1.0 / ior, path.in_water);
    let mirrored = reflectance(saturate(-dot(n, path.direction)), ratio);
    if crosses {
        path.direction = heading(refract(path.direction, n, 1.0 / ratio), -side);
        // Light that enters water is squeezed into a narrower cone, and is brighter by the square of the index.
        path.throughput *= (1.0 - mirrored) / (ratio * ratio);
        if HAS_DISPERSION {
            path = with_wavelength(path, wavelength);
        }
        path.density = select(0.0, path.density / max(narrowing(path.direction, before.direction), 1e-9), path.in_water);
        path.in_water = !path.in_water;
    } else {
        path.direction = heading(reflect(path.direction, n), side);
        path.throughput *= mirrored;
        path.density = 0.0;
    }
    path.glint_width = select(glint_width, 0.0, crosses | path.in_water);
    path.faces++;
    path.leaves_sea = true;
    path.is_bent = true;
    return path;
}

// A ray may start to one side of the eye: at its place on a lens, or in omnidirectional stereo. A shader takes that place for
// its origin, so whatever is fixed in the scene is looked up through `from_camera`.

const LEAVES_EYE = OMNISTEREO | HAS_LENS;

// Where the sample lies on a lens of radius one. `lib/sample` sets it.
var<private> lens_place: vec2f;
var<private> viewpoint: vec3f;

// Takes the viewpoint of the ray that a pinhole would send this way, and gives the direction from there.
fn take_viewpoint(direction: vec3f) -> vec3f {
    if OMNISTEREO {
        viewpoint = cross(direction, view.sway);
    }
    if !HAS_LENS {
        return direction;
    }
    // A flat picture is in focus on a plane. A wide one is on a sphere, so its lens faces each ray.
    let facing = select(view.forward, direction, PANORAMA | FISH_EYE);
    let right = normalize(cross(facing, view.up) + 1e-6 * view.right);
    let aside = view.lens_radius * (lens_place.x * right + lens_place.y * cross(right, facing));
    viewpoint += aside;
    return normalize(direction * (view.focus / dot(direction, facing)) - aside);
}

fn from_camera(q: vec3f) -> vec3f {
    if LEAVES_EYE {
        return q + viewpoint;
    }
    return q;
}

// A height over the eye, as one over the viewpoint.
fn over_viewpoint(height: f32) -> f32 {
    return -from_camera(vec3f(-height)).z;
}

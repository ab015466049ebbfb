// In omnidirectional stereo each ray starts from a place of its own, to one side of the eye. A shader takes that place for
// its origin, so whatever is fixed in the scene is looked up through `from_camera`.

#constants OMNISTEREO

// `look_along` in `lib/field` sets it.
var<private> viewpoint: vec3f;

fn from_camera(q: vec3f) -> vec3f {
    if OMNISTEREO {
        return q + viewpoint;
    }
    return q;
}

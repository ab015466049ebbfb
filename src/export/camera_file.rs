//! A tour's camera as glTF, with a key at every frame.

use std::path::Path;

use glam::{DMat3, DQuat};
use serde_json::json;

use super::gltf_file::{Gltf, y_up};
use crate::files::{self, InputError};
use crate::scene::anchor::Anchor;
use crate::scene::camera::{Basis, Camera};
use crate::scene::tour::Tour;

/// The extension by which a field of view is animated.
const POINTER: &str = "KHR_animation_pointer";

/// A glTF camera looks along its −Z, with its Y up.
fn rotation(camera: &Camera) -> DQuat {
    let Basis { right, up, forward } = camera.basis();
    DQuat::from_mat3(&DMat3::from_cols(y_up(right), y_up(up), -y_up(forward)))
}

/// `size` is that of the film. A name that does not end in `.gltf` gets the binary form. It gives a caution, if there is one.
pub(crate) fn write(tour: &Tour, [width, height]: [u32; 2], file: &Path) -> anyhow::Result<Option<String>> {
    if tour.stops.iter().any(|stop| stop.scene.camera.wide.is_some()) {
        return Err(InputError::whole(file.display(), "glTF has no camera for a fish-eye or a panorama").into());
    }
    let (anchor, times) = (Anchor::of_tour(tour), || (0..tour.frames()).map(|frame| f64::from(frame) / tour.fps));
    let (mut places, mut turns, mut fovs) = (Vec::new(), Vec::<DQuat>::new(), Vec::new());
    for camera in times().map(|time| tour.at(time).camera) {
        let turn = rotation(&camera);
        places.push(y_up(anchor.place(&camera.eye)).as_vec3().to_array());
        turns.push(if turns.last().is_some_and(|last| last.dot(turn) < 0.0) { -turn } else { turn });
        fovs.push([camera.fov.to_radians() as f32]);
    }
    let views = || tour.stops.iter().map(|stop| stop.scene.camera.distance() / anchor.unit);
    let perspective = json!({
        "yfov": fovs[0][0],
        "aspectRatio": f64::from(width) / f64::from(height),
        "znear": (1e-3 * views().fold(f64::INFINITY, f64::min)).max(1e-30),
        "zfar": 1e3 * views().fold(0.0, f64::max),
    });
    let mut contents = json!({
        "nodes": [{"name": "Camera", "camera": 0, "translation": places[0], "rotation": turns[0].to_array()}],
        "cameras": [{"name": "Camera", "type": "perspective", "perspective": perspective}],
    });

    let (mut gltf, is_zooming) = (Gltf::default(), fovs.iter().any(|fov| (fov[0] / fovs[0][0] - 1.0).abs() > 1e-6));
    if tour.frames() > 1 {
        let input = gltf.floats(times().map(|time| [time as f32]));
        let mut tracks = vec![
            (json!({"node": 0, "path": "translation"}), gltf.floats(places.into_iter())),
            (json!({"node": 0, "path": "rotation"}), gltf.floats(turns.iter().map(|turn| turn.as_quat().to_array()))),
        ];
        if is_zooming {
            let target =
                json!({"path": "pointer", "extensions": {POINTER: {"pointer": "/cameras/0/perspective/yfov"}}});
            tracks.push((target, gltf.floats(fovs.into_iter())));
            contents["extensionsUsed"] = json!([POINTER]);
        }
        let channels =
            tracks.iter().enumerate().map(|(index, (target, _))| json!({"sampler": index, "target": target}));
        let samplers = tracks.iter().map(|(_, output)| json!({"input": input, "output": output}));
        let [channels, samplers]: [Vec<_>; 2] = [channels.collect(), samplers.collect()];
        contents["animations"] = json!([{"name": "Tour", "channels": channels, "samplers": samplers}]);
    }
    let (remark, is_text) = (anchor.remark(), files::has_extension(file, &["gltf"]));
    let write = if is_text { Gltf::write_text } else { Gltf::write_binary };
    files::write_through(file, |scratch| write(&gltf, contents, remark.as_deref(), scratch))?;
    let zooming = format!("the field of view changes, which only a reader of {POINTER} follows, such as Blender 4.2");
    Ok(is_zooming.then_some(zooming))
}

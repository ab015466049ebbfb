use super::pose::Pose;
use super::{Stop, Tour};
use crate::bookmark::tests::scene;
use crate::bookmark::{patch, shipped};
use crate::scene::Scene;

fn tour(scenes: &[Scene]) -> Tour {
    let stop = |scene: &Scene| Stop { scene: scene.clone(), ..Stop::default() };
    let mut tour = Tour { stops: scenes.iter().map(stop).collect(), ..Tour::default() };
    tour.even_out(20.0);
    tour
}

/// How much the picture changes from each frame to the next, measured from the cameras alone.
fn strides(tour: &Tour) -> Vec<f64> {
    let cameras: Vec<_> = (0..tour.frames()).map(|frame| tour.frame(frame).camera).collect();
    let stride = |pair: &[crate::scene::camera::Camera]| {
        let slide = pair[1].target.minus(&pair[0].target).length() / (pair[0].distance() * pair[1].distance()).sqrt();
        let turn = pair[0].basis().forward.angle_between(pair[1].basis().forward);
        slide.hypot((pair[1].distance() / pair[0].distance()).ln()).hypot(turn)
    };
    cameras.windows(2).map(stride).collect()
}

#[test]
fn the_speed_is_steady_across_thirty_orders_and_back_down_elsewhere() {
    let [top, deep, other] = ["island", "deep-cove", "deep-lace"].map(|name| shipped::find(name).unwrap().scene());
    for tour in [tour(&[top, deep.clone()]), tour(&[deep, other])] {
        let strides = strides(&tour);
        let [least, most] = [f64::min, f64::max].map(|pick| strides.iter().copied().reduce(pick).unwrap());
        assert!(most < 1.02 * least && least > 0.1, "{least} to {most}");
        assert_eq!(tour.frame(600).camera, tour.stops[1].scene.camera);
    }
}

#[test]
fn a_corner_is_passed_through_with_no_jolt() {
    let at = |x: f64, y: f64| scene(&format!("camera: (eye: ({x}, {}, 1), target: ({x}, {y}, 0))", y - 2.0));
    let tour = tour(&[at(0.0, 0.0), at(1.0, 0.0), at(1.0, 1.0)]);
    let pose = |time: f64| Pose::of(&tour.at(time).camera);
    assert!(pose(10.0 + 1e-7).apart(&tour.pose(1)) < 1e-6);
    let places: Vec<_> = (0..tour.frames()).map(|frame| tour.frame(frame).camera.eye.to_vec()).collect();
    assert!(places.windows(3).all(|three| (three[2] - three[1]).angle_between(three[1] - three[0]) < 0.03));
}

#[test]
fn numbers_morph_the_water_runs_and_choices_change_halfway() {
    let from = scene("formula: Mandelbulb(power: 2), water: (level: 0, scale: 1), time: 5");
    let to =
        patch(&from, &["formula.power=10", "water.level=1", "material.model=Lambert", "lights.key.colour=(0,0,0)"])
            .unwrap();
    let tour = tour(&[from.clone(), to.clone()]);
    let expected = ["formula.power=4", "water.level=0.25", "time=10"];
    let (early, late) = (tour.at(5.0), tour.at(15.0));
    let expected = patch(&from, &expected).unwrap();
    assert_eq!((&early.formula, &early.water, early.time), (&expected.formula, &expected.water, 10.0));
    assert_eq!((early.material, late.material, late.lights.key.colour.0[0]), (from.material, to.material, 0.25));
}

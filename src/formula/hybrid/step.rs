//! The steps that a hybrid is stacked from, each in any kind of number and as a call in WGSL.

use glam::{DMat3, DQuat, DVec3, DVec4};

use crate::formula::deep::{Real, Stage, Walk, squared_norm};
use crate::formula::mandelbulb::Convention;
use crate::param::{Fault, Spec, choice, range, record};

const PLACE: Spec = range(-1000.0, 1000.0).slider(-2.0, 2.0);
const DIRECTION: Spec = range(-1000.0, 1000.0).slider(-1.0, 1.0);

record! {
    struct Power {
        /// The exponent.
        power: f64 = 8.0, range(1.1, 32.0).slider(2.0, 16.0);
        /// Where the polar angle is measured from.
        convention: Convention = Convention::Cosine;
        /// Added to the bearing and to the polar angle before they are multiplied.
        spin: [f64; 2] = [0.0; 2], Spec::ANGLE;
    }
}

record! {
    struct BoxFold {
        /// Half the width of the box on each axis.
        limit: [f64; 3] = [1.0; 3], range(0.0, 1000.0).slider(0.3, 2.0);
    }
}

record! {
    struct Slab {
        /// The way that the first wall faces. What lies past it is folded back.
        upper: [f64; 3] = [1.0, 0.0, 0.0], DIRECTION;
        /// The same for the second wall, which folds only what the first has not.
        lower: [f64; 3] = [-1.0, 0.0, 0.0], DIRECTION;
        /// The distance of each wall from the origin.
        limit: f64 = 1.0, PLACE;
    }
}

record! {
    struct SphereFold {
        /// Inside this radius it magnifies evenly.
        min_radius: f64 = 0.5, range(0.0, 10.0).slider(0.0, 1.0);
        /// The radius of the sphere.
        fixed_radius: f64 = 1.0, range(0.01, 10.0).slider(0.5, 2.0);
    }
}

record! {
    struct Abs {
        /// Whether X is folded.
        x: bool = true;
        /// Whether Y is folded.
        y: bool = true;
        /// Whether Z is folded.
        z: bool = true;
    }
}

record! {
    struct Mirror {
        /// Points to the side that is kept.
        normal: [f64; 3] = [1.0, -1.0, 0.0], DIRECTION;
        /// The plane's distance from the origin along the normal.
        offset: f64 = 0.0, PLACE;
    }
    checked by Mirror::has_direction
}

impl Mirror {
    fn has_direction(&self) -> Result<(), Fault> {
        DVec3::from(self.normal).try_normalize().map(drop).ok_or_else(|| Fault::new("normal", "has no length"))
    }
}

record! {
    struct Rotate {
        /// About X, then about Y, then about Z.
        angles: [f64; 3] = [0.0, 0.0, 10.0], Spec::BEARING;
        /// The point that stays.
        centre: [f64; 3] = [0.0; 3], PLACE;
    }
}

impl Rotate {
    fn turn(&self) -> DQuat {
        let [x, y, z] = self.angles.map(f64::to_radians);
        DQuat::from_rotation_z(z) * DQuat::from_rotation_y(y) * DQuat::from_rotation_x(x)
    }
}

record! {
    struct Scale {
        /// How much it magnifies.
        factor: f64 = 2.0, range(-100.0, 100.0).slider(-3.0, 4.0);
        /// The point that stays.
        centre: [f64; 3] = [0.0; 3], PLACE;
        /// Points nearer to Z = 0 than to the centre's height scale about that level instead. After a Menger
        /// fold, this fills in the sponge's edges.
        sponge: bool = false;
    }
}

record! {
    struct Offset {
        /// What is added.
        by: [f64; 3] = [0.0; 3], PLACE;
    }
}

record! {
    struct Add {
        /// Multiplies each part first.
        factor: [f64; 3] = [1.0; 3], PLACE;
    }
}

record! {
    struct Turn {
        /// How many iterations in a row it has.
        iterations: u32 = 1, range(1.0, 1000.0).slider(1.0, 10.0);
    }
}

choice! {
    /// One thing that is done to the point.
    enum Step {
        /// The Mandelbulb's power.
        Power(Power),
        /// The square of a quaternion with no fourth part.
        Square,
        /// Reflects what lies outside a box back across its faces.
        BoxFold(BoxFold),
        /// A box fold between two walls at any angle.
        Slab(Slab),
        /// Turns a ball inside out.
        SphereFold(SphereFold),
        /// Takes absolute values and sorts them: the symmetry of a cube.
        MengerFold,
        /// The symmetry of a tetrahedron, with (1, 1, 1) as the nearest corner.
        TetrahedralFold,
        /// Takes absolute values.
        Abs(Abs),
        /// Reflects what lies behind a plane.
        Mirror(Mirror),
        /// Turns space. Among folds, this makes a kaleidoscopic IFS.
        Rotate(Rotate),
        /// Magnifies space about a point.
        Scale(Scale),
        /// Moves space.
        Offset(Offset),
        /// Adds the starting point, or the Julia constant.
        Add(Add),
        /// Begins a turn. Each iteration takes the steps before the first turn and those of one turn, in rotation.
        Turn(Turn),
    }
}

impl Default for Step {
    fn default() -> Self {
        Self::Rotate(Rotate::default())
    }
}

fn unit(direction: [f64; 3]) -> DVec3 {
    DVec3::from(direction).normalize_or(DVec3::X)
}

fn dot<R: Real>(z: &[R; 3], with: DVec3, walk: &Walk<'_, R>) -> R {
    (0..3).fold(walk.number(0.0), |sum, axis| sum.plus(&z[axis].times(&walk.number(with[axis]))))
}

/// Reflects `z` if it is past the plane, and says whether it was.
fn fold_past<R: Real>(z: &mut [R; 3], normal: DVec3, offset: f64, walk: &Walk<'_, R>) -> bool {
    let (along, offset) = (dot(z, normal, walk), walk.number(offset));
    let folds = walk.exceeds(&along, &offset);
    if folds {
        // Dividing by the square keeps it a true reflection, though the normal's length is rounded.
        let normal = normal.to_array().map(|part| walk.number(part));
        let back = along.minus(&offset).by(2).times(&squared_norm(&normal).recip());
        *z = [0, 1, 2].map(|axis| z[axis].minus(&back.times(&normal[axis])));
    }
    folds
}

impl Step {
    /// The function of `hybrid.wgsl` that does it, and the vectors that the function takes.
    pub(super) fn call(&self) -> (&'static str, Vec<DVec4>) {
        let with = |parts: [f64; 3], last: f64| DVec3::from(parts).extend(last);
        match self {
            Self::Power(step) => {
                let [bearing, polar] = step.spin.map(f64::to_radians);
                ("power", vec![DVec4::new(bearing, polar, step.power, f64::from(step.convention == Convention::Sine))])
            }
            Self::Square => ("square", vec![]),
            Self::BoxFold(step) => ("box", vec![with(step.limit, 0.0)]),
            Self::Slab(step) => ("slab", [step.upper, step.lower].map(|wall| unit(wall).extend(step.limit)).to_vec()),
            Self::SphereFold(step) => {
                ("sphere", vec![DVec4::new(step.min_radius.max(1e-6), step.fixed_radius, 0.0, 0.0).powf(2.0)])
            }
            Self::MengerFold => ("menger", vec![]),
            Self::TetrahedralFold => ("tetrahedron", vec![]),
            Self::Abs(step) => ("abs", vec![with([step.x, step.y, step.z].map(f64::from), 0.0)]),
            Self::Mirror(step) => ("mirror", vec![unit(step.normal).extend(step.offset)]),
            Self::Rotate(step) => ("rotate", vec![step.turn().to_array().into(), with(step.centre, 0.0)]),
            Self::Scale(step) => (if step.sponge { "sponge" } else { "scale" }, vec![with(step.centre, step.factor)]),
            Self::Offset(step) => ("offset", vec![with(step.by, 0.0)]),
            Self::Add(step) => ("add", vec![with(step.factor, 0.0)]),
            Self::Turn(_) => ("turn", vec![]),
        }
    }

    /// `added` is the starting point or the Julia constant.
    pub(super) fn apply<R: Real>(&self, stage: &mut Stage<R>, added: &[R; 3], walk: &Walk<'_, R>) {
        let (radius, z) = (stage.radius(), &mut stage.z);
        let each = |of: &dyn Fn(usize) -> R| [0, 1, 2].map(of);
        match self {
            // Floats only: a hybrid with a power has no deep zoom.
            Self::Power(Power { power, convention, spin }) => {
                let raised = convention.raise(z.each_ref().map(R::value).into(), *power, spin.map(f64::to_radians));
                *z = raised.to_array().map(|part| z[0].like(part));
                stage.dr *= power * radius.powf(power - 1.0);
            }
            Self::Square => {
                let real = z[0].times(&z[0]).by(2).minus(&squared_norm(z));
                *z = [real, z[0].times(&z[1]).by(2), z[0].times(&z[2]).by(2)];
                stage.dr *= 2.0 * radius;
            }
            Self::BoxFold(step) => drop(walk.box_fold(z, step.limit)),
            Self::Slab(step) => {
                if !fold_past(z, unit(step.upper), step.limit, walk) {
                    fold_past(z, unit(step.lower), step.limit, walk);
                }
            }
            Self::SphereFold(step) => {
                let magnify = walk.sphere_fold(z, step.min_radius, step.fixed_radius);
                *z = each(&|axis| z[axis].times(&magnify));
                stage.dr *= magnify.value();
            }
            Self::MengerFold => {
                *z = each(&|axis| walk.abs(z[axis].clone()));
                for [a, b] in [[0, 1], [0, 2], [1, 2]] {
                    if walk.exceeds(&z[b], &z[a]) {
                        z.swap(a, b);
                    }
                }
            }
            Self::TetrahedralFold => walk.tetrahedral_fold(z),
            Self::Abs(step) => {
                let folded = [step.x, step.y, step.z];
                *z = each(&|axis| if folded[axis] { walk.abs(z[axis].clone()) } else { z[axis].clone() });
            }
            Self::Mirror(step) => drop(fold_past(z, -unit(step.normal), -step.offset, walk)),
            Self::Rotate(step) => {
                let (turn, centre) = (DMat3::from_quat(step.turn()), step.centre.map(|part| walk.number(part)));
                let arm = each(&|axis| z[axis].minus(&centre[axis]));
                *z = each(&|axis| dot(&arm, turn.row(axis), walk).plus(&centre[axis]));
            }
            Self::Scale(step) => {
                let factor = walk.number(step.factor);
                let shift = step.centre.map(|part| walk.number(part).times(&factor.minus(&walk.number(1.0))));
                let scaled = each(&|axis| z[axis].times(&factor));
                let stays = step.sponge && !walk.exceeds(&scaled[2].by(2), &shift[2]);
                *z =
                    each(&|axis| if axis == 2 && stays { scaled[2].clone() } else { scaled[axis].minus(&shift[axis]) });
                stage.dr *= step.factor.abs();
            }
            Self::Offset(step) => *z = each(&|axis| z[axis].plus(&walk.number(step.by[axis]))),
            Self::Add(step) => {
                *z = each(&|axis| z[axis].plus(&added[axis].times(&walk.number(step.factor[axis]))));
                // A constant adds nothing to the true derivative, but one that fell to zero would overshoot.
                stage.dr += DVec3::from(step.factor).abs().max_element();
            }
            Self::Turn(_) => {}
        }
    }
}

//! Mandelbulber's formulas as stacks of our steps. Their defaults, and the order of their steps, are that program's.

mod boxes;
mod bulbs;
mod kleinians;
mod sponges;
mod transforms;

use super::stack::{Order, Square, Stack};
pub(super) use boxes::torn_fold;

/// How a formula's last point gives a distance. In a hybrid, the first wins a tie.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Estimate {
    Linear,
    /// Linear, less a ball of radius 2.
    Ball,
    /// Linear, from the Z axis.
    Axis,
    Logarithmic,
    Tubes,
    Slab,
    Gathered,
    /// A transform has none of its own.
    None,
}

/// What a formula by itself is coloured by.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Colouring {
    /// The trap, times this.
    Trap(f64),
    Tally,
    MeanTally,
}

/// Whether the starting point is added after a formula.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Addition {
    Usually(Order),
    OnRequest,
    Never,
}

#[derive(Clone, Copy)]
pub(super) struct Kind {
    pub build: fn(&mut Stack<'_>),
    pub estimate: Estimate,
    /// Whether Mandelbulber measures its derivative by differences.
    pub is_numerical: bool,
    pub addition: Addition,
    pub bailout: f64,
    pub colouring: Colouring,
}

pub(super) const MANDELBOX: u32 = 8;
pub(super) const AEXION: u32 = 19;

/// The formula of this number, if we can draw it.
pub(super) fn kind(number: u32) -> Option<Kind> {
    let bulb = Kind {
        build: |_| (),
        estimate: Estimate::Logarithmic,
        is_numerical: false,
        addition: Addition::Usually(Order::Xyz),
        bailout: 10.0,
        colouring: Colouring::Trap(5000.0),
    };
    let wide_bulb = Kind { bailout: 100.0, ..bulb };
    let folded = Kind { estimate: Estimate::Linear, ..wide_bulb };
    let tallied = Kind { colouring: Colouring::Tally, ..folded };
    let (swapped, of_ifs) = (Addition::Usually(Order::Yxz), Colouring::Trap(1000.0));
    let sponge = Kind { estimate: Estimate::Ball, addition: Addition::OnRequest, ..bulb };
    let transform = Kind { estimate: Estimate::None, bailout: 100.0, ..sponge };
    let kleinian = Kind { estimate: Estimate::Tubes, ..transform };
    Some(match number {
        2 => Kind { build: bulbs::mandelbulb, ..bulb },
        3 => Kind { build: |stack| stack.square(Square::Bulb), ..bulb },
        4 => Kind { build: |stack| stack.step("SquareFour", &[]), ..bulb },
        5 => Kind { build: |stack| stack.square(Square::Quaternion), ..bulb },
        7 => Kind { build: |stack| sponges::sponge(stack, None), colouring: of_ifs, ..sponge },
        MANDELBOX => Kind { build: boxes::mandelbox, ..tallied },
        10 => Kind { build: sponges::kaleidoscope, bailout: 100.0, colouring: of_ifs, ..sponge },
        11 => Kind { build: bulbs::xenodreambuie, ..bulb },
        16 => Kind { build: bulbs::folded_square, is_numerical: true, bailout: 1e4, ..folded },
        AEXION => Kind { build: bulbs::aexion, addition: Addition::Never, bailout: 1e4, ..bulb },
        20 => Kind { build: |stack| stack.square(Square::Benesi), ..wide_bulb },
        21 => Kind { build: |stack| stack.square(Square::Bristor), ..bulb },
        37 => Kind { build: boxes::solid_box, ..tallied },
        61 => Kind { build: sponges::moved_menger, colouring: of_ifs, ..sponge },
        64 => Kind { build: boxes::tent_box, addition: swapped, colouring: of_ifs, ..folded },
        66 => Kind { build: bulbs::pine_tree, addition: Addition::Never, ..bulb },
        71 => Kind { build: bulbs::riemann, addition: Addition::OnRequest, ..bulb },
        73 => Kind { build: boxes::surf, addition: swapped, colouring: Colouring::Trap(200.0), ..folded },
        76 => Kind { build: boxes::twice_moved_box, addition: Addition::OnRequest, ..folded },
        77 => Kind { build: boxes::first_varied_surf, ..tallied },
        82 => Kind {
            build: sponges::rings,
            estimate: Estimate::Linear,
            is_numerical: true,
            bailout: 4.0,
            colouring: Colouring::MeanTally,
            ..sponge
        },
        98 => Kind { build: sponges::cross, ..sponge },
        101 => Kind { build: kleinians::about_axis, estimate: Estimate::Axis, ..kleinian },
        103 => Kind { build: kleinians::pseudo, ..kleinian },
        105 => Kind { build: bulbs::folded_benesi, addition: Addition::OnRequest, ..bulb },
        110 => Kind { build: sponges::sierpinski, ..sponge },
        113 => Kind { build: sponges::smooth_menger, ..sponge },
        114 => Kind { build: sponges::varied_smooth_menger, ..sponge },
        117 => Kind { build: kleinians::refolded, ..kleinian },
        119 => Kind { build: boxes::dented_box, ..tallied },
        122 => Kind { build: kleinians::maskit, estimate: Estimate::Slab, bailout: 10.0, ..kleinian },
        125 => Kind { build: |stack| bulbs::box_then_square(stack, false), ..wide_bulb },
        126 => Kind { build: |stack| bulbs::box_then_square(stack, true), ..wide_bulb },
        132 => Kind { build: boxes::second_varied_surf, ..folded },
        135 => Kind { build: boxes::kali_box, colouring: of_ifs, ..folded },
        217 => Kind { build: kleinians::pushed, ..kleinian },
        603 => Kind { build: sponges::pillars, estimate: Estimate::Gathered, ..transform },
        1036 => Kind { build: transforms::varying_rotation, ..transform },
        1055 => Kind { build: transforms::inversion, ..transform },
        1065 => Kind { build: transforms::turned_inside_out, ..transform },
        1084 => Kind { build: transforms::waves, ..transform },
        1098 => Kind { build: transforms::diagonal_fold, ..transform },
        _ => return None,
    })
}

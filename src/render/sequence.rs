//! Where in its pixel each sample lies. Drafts, stills and films, direct and traced, all take theirs from here.

use glam::{DVec2, DVec3, DVec4};

/// In thousandths of a pixel from its centre. Gradient descent placed them so that the first 4, 8, 12 and so on each have
/// the least discrepancy under the kernel `exp(−r/0.6)`, which stands for a picture full of edges.
#[rustfmt::skip]
const PLACES: [[i16; 2]; 64] = [
    [-272, 363], [127, -328], [342, 142], [-270, -91], [-367, -359], [-44, 85], [399, -302], [97, 369],
    [-397, 179], [367, 389], [184, -58], [-104, -383], [-449, -96], [424, -75], [-82, 351], [-21, -157],
    [-452, 365], [-97, 206], [-116, -54], [447, 250], [216, 96], [112, -455], [382, -449], [-321, -465],
    [-181, 467], [318, -153], [-278, 119], [112, 217], [241, 421], [199, -220], [-163, -245], [-438, -243],
    [-8, -311], [-301, -3], [451, 445], [94, 92], [219, 261], [405, 32], [-471, 98], [-198, -430],
    [91, -98], [-157, 70], [255, -421], [449, -202], [0, 438], [-382, 460], [-271, -284], [-235, 232],
    [146, 462], [318, 278], [76, -226], [22, 1], [-378, 294], [281, -11], [-14, -452], [-335, -191],
    [-401, 11], [275, -299], [453, 135], [-169, 325], [-465, -418], [466, -391], [19, 248], [-142, -149],
];

/// A sample's offset from its pixel's centre, and its dither. Past the table the offsets are Sobol's.
pub(super) fn place(index: u32) -> DVec3 {
    let sobol = || DVec2::from([0, 1].map(|axis| f64::from(sobol_burley::sample(index & 0xffff, axis, 260)))) - 0.5;
    let offset = PLACES.get(index as usize).map_or_else(sobol, |place| DVec2::from(place.map(f64::from)) / 1000.0);
    // Each four have one dither in every quarter, in pairs whose mean is a half.
    let near = (f64::from(index / 2 % 2) + (0.5 + 0.618_033_988_749_895 * f64::from(index / 4)).fract()) / 4.0;
    offset.extend(if index.is_multiple_of(2) { near } else { 1.0 - near })
}

/// The same for samples that are taken one at a time. The first passes through the centre.
pub(super) fn lone(sample: u32) -> DVec3 {
    sample.checked_sub(1).map_or(0.5 * DVec3::Z, place)
}

/// Weights for the first four samples, of unit length, under which any linear function of position sums to zero.
pub(super) fn twists() -> DVec4 {
    let area = |[a, b, c]: [u32; 3]| (place(b) - place(a)).truncate().perp_dot((place(c) - place(a)).truncate());
    DVec4::new(area([1, 2, 3]), -area([0, 2, 3]), area([0, 1, 3]), -area([0, 1, 2])).normalize()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_twists_cancel_any_even_slope() {
        let sum: DVec3 = (0..4).map(|index| place(index).with_z(1.0) * twists()[index as usize]).sum();
        assert!(sum.length() < 1e-12 && twists().abs().min_element() > 0.3, "{}", twists());
    }

    #[test]
    fn any_number_of_samples_finds_the_area_of_a_disc() {
        for count in [16, 32, 64, 256, 1024] {
            let inside = (0..count).filter(|index| (place(*index).truncate() + 0.5).length() < 0.9).count();
            let error = inside as f64 / f64::from(count) - 0.25 * std::f64::consts::PI * 0.81;
            assert!(error.abs() < f64::from(count).powf(-0.7), "{count}: {error}");
        }
    }
}

//! Readies a coarse draft to lie under a sharp overlay.

use crate::render::Picture;

/// Spreads the draft's water under the overlay's edges. Enlarged as it is, the draft's coarse fractal
/// would stick out around the sharp one as a halo.
pub(super) fn tuck_under(draft: &mut Picture, overlay: &Picture) {
    let ([width, height], [full_width, full_height]) =
        (draft.size.map(|side| side as usize), overlay.size.map(|side| side as usize));
    if width >= full_width {
        return;
    }
    // The overlay's cover at the corners of the draft's pixels.
    let corner = |index: usize| {
        let x = (index % (width + 1) * full_width / width).min(full_width - 1);
        let y = (index / (width + 1) * full_height / height).min(full_height - 1);
        overlay.pixels[y * full_width + x][3] > 0
    };
    let corners: Vec<bool> = (0..(width + 1) * (height + 1)).map(corner).collect();
    let covered = |x: usize, y: usize| [0, 1, width + 1, width + 2].map(|offset| corners[y * (width + 1) + x + offset]);
    let clear: Vec<bool> =
        (0..width * height).map(|index| covered(index % width, index / width) == [false; 4]).collect();
    for index in (0..width * height).filter(|index| !clear[*index]) {
        let (x, y) = (index % width, index / width);
        let across = [1, 2]
            .into_iter()
            .flat_map(|reach| [x.wrapping_sub(reach), x + reach])
            .filter(|x| *x < width)
            .map(|x| y * width + x);
        let down = [y + 1, y.wrapping_sub(1), y + 2].into_iter().filter(|y| *y < height).map(|y| y * width + x);
        if let Some(water) = across.chain(down).find(|near| clear[*near]) {
            draft.pixels[index] = draft.pixels[water];
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn water_spreads_under_the_edge_of_the_overlay() {
        let (rock, water) = ([200, 0, 0, 255], [0, 0, 200, 255]);
        let mut draft = Picture { size: [6, 1], pixels: vec![rock, rock, rock, rock, water, water] };
        let overlay = Picture { size: [12, 1], pixels: (0..12).map(|x| if x < 7 { rock } else { [0; 4] }).collect() };
        tuck_under(&mut draft, &overlay);
        assert_eq!(draft.pixels, [rock, rock, water, water, water, water]);
    }
}

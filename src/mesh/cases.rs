//! The sheets of surface in a cell, for each way that its corners can be air.
//!
//! A corner is numbered by a bit for each axis. An edge is four times its axis, plus a bit for each of the next two.
//! Where a face has air at opposite corners only, the solid is joined across it.

use std::sync::LazyLock;

#[derive(Clone, Copy)]
pub(super) struct Case {
    /// The sheet that crosses each edge, if any does.
    pub sheet_of: [Option<u8>; 12],
    pub sheets: u8,
    /// The face that one sheet crosses twice, as an axis and whether it is the far one. If the cell beyond does the same,
    /// four triangles would share an edge. Both then take the case with air and solid swapped (Wenger 2013).
    pub pinched: Option<(usize, bool)>,
}

/// By a bit for each corner that is air.
pub(super) static CASES: LazyLock<[Case; 256]> = LazyLock::new(|| std::array::from_fn(Case::of));

/// An edge's lower corner and its higher.
pub(super) fn ends(edge: usize) -> [usize; 2] {
    let axis = edge / 4;
    let lower = ((edge & 1) << ((axis + 1) % 3)) | (((edge >> 1) & 1) << ((axis + 2) % 3));
    [lower, lower | (1 << axis)]
}

impl Case {
    fn of(air: usize) -> Self {
        let is_air = |corner: &usize| (air >> corner) & 1 == 1;
        let airy_end = |edge: usize| ends(edge).into_iter().find(is_air).filter(|_| !ends(edge).iter().all(is_air));
        let crossed_on = |(axis, is_far): (usize, bool)| -> Vec<usize> {
            let lies_on = |edge: usize| ends(edge).iter().all(|corner| ((corner >> axis) & 1 == 1) == is_far);
            (0..12).filter(|edge| lies_on(*edge) && airy_end(*edge).is_some()).collect()
        };
        let faces = || (0..6).map(|face| (face / 2, face % 2 == 1));
        let mut groups: [usize; 12] = std::array::from_fn(|edge| edge);
        for crossed in faces().map(crossed_on) {
            for (a, b) in crossed.iter().flat_map(|a| crossed.iter().map(move |b| (*a, *b))) {
                if crossed.len() == 2 || airy_end(a) == airy_end(b) {
                    groups = groups.map(|group| if group == groups[b] { groups[a] } else { group });
                }
            }
        }
        let firsts: Vec<usize> = (0..12).filter(|edge| groups[*edge] == *edge && airy_end(*edge).is_some()).collect();
        let is_pinched = |face: &(usize, bool)| {
            let crossed = crossed_on(*face);
            crossed.len() == 4 && crossed.iter().all(|edge| groups[*edge] == groups[crossed[0]])
        };
        Self {
            sheet_of: groups.map(|group| firsts.iter().position(|first| *first == group).map(|sheet| sheet as u8)),
            sheets: firsts.len() as u8,
            pinched: faces().find(is_pinched),
        }
    }
}

//! WGSL's values, over any kind of number.

use naga::ScalarKind as Kind;

use crate::formula::tape::{Arithmetic, Op};

/// A scalar or a vector. A scalar fills all four parts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Numbers<N> {
    pub kind: Kind,
    pub len: usize,
    pub parts: [N; 4],
}

#[derive(Clone, Debug)]
pub(crate) enum Value<N> {
    Numbers(Numbers<N>),
    /// A matrix by its columns, an array or a struct.
    Group(Vec<Value<N>>),
    /// A variable, and the way down into it.
    Pointer(usize, Vec<N>),
}

impl<N: Copy> Numbers<N> {
    pub fn scalar(kind: Kind, value: N) -> Self {
        Self { kind, len: 1, parts: [value; 4] }
    }

    pub fn from_fn(kind: Kind, len: usize, mut part: impl FnMut(usize) -> N) -> Self {
        let mut parts = [part(0); 4];
        (1..len).for_each(|index| parts[index] = part(index));
        Self { kind, len, parts }
    }

    pub fn try_from_fn(kind: Kind, len: usize, mut part: impl FnMut(usize) -> Option<N>) -> Option<Self> {
        let mut parts = [part(0)?; 4];
        for (index, place) in parts.iter_mut().enumerate().take(len).skip(1) {
            *place = part(index)?;
        }
        Some(Self { kind, len, parts })
    }

    pub fn used(&self) -> &[N] {
        &self.parts[..self.len]
    }
}

impl<N: Copy> Value<N> {
    pub fn floats(parts: &[N]) -> Self {
        Self::Numbers(Numbers::from_fn(Kind::Float, parts.len(), |index| parts[index]))
    }

    /// Validation has made sure that it is asked only of scalars and vectors.
    pub fn numbers(&self) -> Numbers<N> {
        match self {
            Self::Numbers(numbers) => *numbers,
            Self::Group(items) => items[0].numbers(),
            Self::Pointer(..) => unreachable!("a validated module does no arithmetic on pointers"),
        }
    }

    pub fn first(&self) -> N {
        self.numbers().parts[0]
    }

    /// A vector of the parts of scalars and vectors.
    pub fn joined(values: &[Self]) -> Self {
        let mut joined = Numbers { len: 0, ..values[0].numbers() };
        for part in values.iter().map(Self::numbers) {
            joined.parts.iter_mut().skip(joined.len).zip(part.used()).for_each(|(to, from)| *to = *from);
            joined.len = (joined.len + part.len).min(4);
        }
        Self::Numbers(joined)
    }

    /// Calls `change` on each number in it.
    pub fn visit(&mut self, change: &mut impl FnMut(&mut N)) {
        match self {
            Self::Numbers(of) => {
                of.parts[..of.len].iter_mut().for_each(change);
                if of.len == 1 {
                    of.parts = [of.parts[0]; 4];
                }
            }
            Self::Group(items) => items.iter_mut().for_each(|item| item.visit(change)),
            Self::Pointer(..) => {}
        }
    }

    /// Keeps its own numbers where `truth` holds, and takes `other`'s where it does not.
    pub fn merge<A: Arithmetic<Number = N>>(&mut self, truth: N, other: &Self, arithmetic: &mut A) {
        match (self, other) {
            (Self::Numbers(a), Self::Numbers(b)) => {
                *a = Numbers::from_fn(a.kind, a.len, |part| arithmetic.select(truth, a.parts[part], b.parts[part]));
            }
            (Self::Group(a), Self::Group(b)) => a.iter_mut().zip(b).for_each(|(a, b)| a.merge(truth, b, arithmetic)),
            _ => {}
        }
    }

    /// How many scalars and vectors it holds.
    pub fn size(&self) -> usize {
        if let Self::Group(items) = self { items.iter().map(Self::size).sum() } else { 1 }
    }

    fn count(&self) -> usize {
        if let Self::Group(items) = self { items.len() } else { self.numbers().len }
    }

    /// An index past the end is clamped, as a GPU's checks do.
    pub fn at<A: Arithmetic<Number = N>>(&self, path: &[N], arithmetic: &mut A) -> Self {
        let (index, rest) = match (self, path) {
            (_, []) => return self.clone(),
            (Self::Pointer(variable, start), _) => return Self::Pointer(*variable, [start, path].concat()),
            (_, [index, rest @ ..]) => (*index, rest),
        };
        let item = |place: usize, arithmetic: &mut A| match self {
            Self::Group(items) => items[place].at(rest, arithmetic),
            _ => Self::Numbers(Numbers::scalar(self.numbers().kind, self.numbers().parts[place])),
        };
        let last = self.count() - 1;
        match arithmetic.known(index) {
            Some(place) => item((place as usize).min(last), arithmetic),
            None => (0..last).fold(item(last, arithmetic), |other, place| {
                let (is_it, mut found) = (arithmetic.with(Op::Equal, index, place as f64), item(place, arithmetic));
                found.merge(is_it, &other, arithmetic);
                found
            }),
        }
    }

    pub fn store<A: Arithmetic<Number = N>>(&mut self, path: &[N], value: Self, arithmetic: &mut A) {
        let [index, rest @ ..] = path else { return *self = value };
        let count = self.count();
        match (arithmetic.known(*index).map(|place| (place as usize).min(count - 1)), self) {
            (Some(place), Self::Group(items)) => items[place].store(rest, value, arithmetic),
            (Some(place), Self::Numbers(of)) => of.parts[place] = value.first(),
            (_, whole) => {
                for place in 0..count {
                    let (is_it, place) =
                        (arithmetic.with(Op::Equal, *index, place as f64), [arithmetic.constant(place as f64)]);
                    let old = whole.at(&place, arithmetic);
                    let mut changed = old.clone();
                    changed.store(rest, value.clone(), arithmetic);
                    changed.merge(is_it, &old, arithmetic);
                    whole.store(&place, changed, arithmetic);
                }
            }
        }
    }

    pub fn columns(&self) -> Vec<Numbers<N>> {
        if let Self::Group(columns) = self { columns.iter().map(Self::numbers).collect() } else { vec![self.numbers()] }
    }

    pub fn transposed(&self) -> Self {
        let columns = self.columns();
        let row = |row: usize| Numbers::from_fn(Kind::Float, columns.len(), |column| columns[column].parts[row]);
        Self::Group((0..columns[0].len).map(row).map(Self::Numbers).collect())
    }
}

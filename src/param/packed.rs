//! Lets serde carry a parameter, exactly and unchecked, between two runs of one build: `#[serde(with = "packed")]`.

use std::collections::VecDeque;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Param, Slot};

/// The leaves in the order of a walk, with the choices and lengths that steer it.
#[derive(Default, Serialize, Deserialize)]
struct Packed {
    numbers: VecDeque<f64>,
    texts: VecDeque<String>,
    #[serde(skip)]
    is_packing: bool,
}

/// While packing, it adds `own` and gives that back. Otherwise it gives the next that was added.
fn carry<T: Clone>(queue: &mut VecDeque<T>, is_packing: bool, own: T) -> Option<T> {
    if is_packing { Some(queue.push_back_mut(own).clone()) } else { queue.pop_front() }
}

impl Packed {
    /// One walk packs and unpacks, so that the two cannot fall out of step.
    fn walk(&mut self, value: &mut dyn Param) -> Option<()> {
        let mut number = |own: f64| carry(&mut self.numbers, self.is_packing, own);
        let mut text = |own: String| carry(&mut self.texts, self.is_packing, own);
        match value.slot() {
            Slot::Flag(flag) => *flag = number((*flag).into())? != 0.0,
            Slot::Count(count) => *count = number((*count).into())? as u32,
            Slot::Real(real) => *real = number(*real)?,
            Slot::Vector(parts) => parts.iter_mut().try_for_each(|part| self.walk(part))?,
            Slot::Numbers(parts) => self.walk(&mut parts.0)?,
            Slot::Colour(colour) => self.walk(&mut colour.0)?,
            Slot::Decimal(decimal) => *decimal = text(decimal.to_string())?.parse().ok()?,
            Slot::Point(point) => point.0.iter_mut().try_for_each(|part| self.walk(part))?,
            Slot::Text(own) => *own = text(own.clone())?,
            Slot::File(file) => *file = text(file.to_string_lossy().into_owned())?.into(),
            Slot::Record(fields) => fields.into_iter().try_for_each(|field| self.walk(field.value))?,
            Slot::Choice(choice) => {
                let index = number(choice.index() as f64)? as usize;
                if !self.is_packing {
                    choice.select(index);
                }
                choice.payload().into_iter().try_for_each(|payload| self.walk(payload))?;
            }
            Slot::Optional(optional) => {
                let is_on = number(optional.get().is_some().into())? != 0.0;
                if !self.is_packing {
                    optional.switch(is_on);
                }
                optional.get().into_iter().try_for_each(|inner| self.walk(inner))?;
            }
            Slot::List(list) => {
                let length = number(list.items().len() as f64)?;
                list.set_len(length as usize);
                list.items().into_iter().try_for_each(|item| self.walk(item))?;
            }
        }
        Some(())
    }
}

pub(crate) fn serialize<T: Param + Clone, S: Serializer>(value: &T, serializer: S) -> Result<S::Ok, S::Error> {
    let mut packed = Packed { is_packing: true, ..Packed::default() };
    packed.walk(&mut value.clone());
    packed.serialize(serializer)
}

pub(crate) fn deserialize<'a, T: Param + Default, D: Deserializer<'a>>(deserializer: D) -> Result<T, D::Error> {
    let mut value = T::default();
    Packed::deserialize(deserializer)?.walk(&mut value).ok_or_else(|| serde::de::Error::custom("cut short"))?;
    Ok(value)
}

//! Lets serde carry a parameter, exactly and unchecked, between two runs of one build: `#[serde(with = "packed")]`.

use std::collections::VecDeque;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Param, Slot};

/// The leaves in the order of a walk, with the choices and lengths that steer it.
#[derive(Default, Serialize, Deserialize)]
struct Packed {
    numbers: VecDeque<f64>,
    texts: VecDeque<String>,
}

impl Packed {
    fn put(&mut self, value: &mut dyn Param) {
        let Self { numbers, texts } = self;
        match value.slot() {
            Slot::Flag(flag) => numbers.push_back((*flag).into()),
            Slot::Count(count) => numbers.push_back((*count).into()),
            Slot::Real(real) => numbers.push_back(*real),
            Slot::Vector(parts) => numbers.extend(&*parts),
            Slot::Numbers(parts) => numbers.extend([parts.0.len() as f64].iter().chain(&parts.0)),
            Slot::Colour(colour) => numbers.extend(colour.0),
            Slot::Decimal(decimal) => texts.push_back(decimal.to_string()),
            Slot::Point(point) => point.0.iter_mut().for_each(|part| self.put(part)),
            Slot::Text(text) => texts.push_back(text.clone()),
            Slot::File(file) => texts.push_back(file.to_string_lossy().into_owned()),
            Slot::Record(fields) => fields.into_iter().for_each(|field| self.put(field.value)),
            Slot::Choice(choice) => {
                numbers.push_back(choice.index() as f64);
                choice.payload().into_iter().for_each(|payload| self.put(payload));
            }
            Slot::Optional(optional) => {
                numbers.push_back(optional.get().is_some().into());
                optional.get().into_iter().for_each(|inner| self.put(inner));
            }
            Slot::List(list) => {
                numbers.push_back(list.items().len() as f64);
                list.items().into_iter().for_each(|item| self.put(item));
            }
        }
    }

    fn take(&mut self, value: &mut dyn Param) -> Option<()> {
        let Self { numbers, texts } = self;
        let mut number = || numbers.pop_front();
        match value.slot() {
            Slot::Flag(flag) => *flag = number()? != 0.0,
            Slot::Count(count) => *count = number()? as u32,
            Slot::Real(real) => *real = number()?,
            Slot::Vector(parts) => parts.iter_mut().try_for_each(|part| self.take(part))?,
            Slot::Numbers(parts) => parts.0 = (0..number()? as usize).map(|_| number()).collect::<Option<_>>()?,
            Slot::Colour(colour) => self.take(&mut colour.0)?,
            Slot::Decimal(decimal) => *decimal = texts.pop_front()?.parse().ok()?,
            Slot::Point(point) => point.0.iter_mut().try_for_each(|part| self.take(part))?,
            Slot::Text(text) => *text = texts.pop_front()?,
            Slot::File(file) => *file = texts.pop_front()?.into(),
            Slot::Record(fields) => fields.into_iter().try_for_each(|field| self.take(field.value))?,
            Slot::Choice(choice) => {
                choice.select(number()? as usize);
                choice.payload().into_iter().try_for_each(|payload| self.take(payload))?;
            }
            Slot::Optional(optional) => {
                optional.switch(number()? != 0.0);
                optional.get().into_iter().try_for_each(|inner| self.take(inner))?;
            }
            Slot::List(list) => {
                list.set_len(number()? as usize);
                list.items().into_iter().try_for_each(|item| self.take(item))?;
            }
        }
        Some(())
    }
}

pub(crate) fn serialize<T: Param + Clone, S: Serializer>(value: &T, serializer: S) -> Result<S::Ok, S::Error> {
    let mut packed = Packed::default();
    packed.put(&mut value.clone());
    packed.serialize(serializer)
}

pub(crate) fn deserialize<'a, T: Param + Default, D: Deserializer<'a>>(deserializer: D) -> Result<T, D::Error> {
    let mut value = T::default();
    Packed::deserialize(deserializer)?
        .take(&mut value)
        .map(|()| value)
        .ok_or_else(|| serde::de::Error::custom("cut short"))
}

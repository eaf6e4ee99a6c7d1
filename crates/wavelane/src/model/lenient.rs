//! Deserialisers that take the ordinary spellings of a value: `2.0` for 2, and `7` for the name
//! "7".

use serde::de::{Deserialize, Deserializer, Error, SeqAccess, Unexpected, Visitor};
use std::fmt;

use super::spec::Fixed;

struct Whole(u32);

impl From<u64> for Whole {
    /// Saturating lets validation name the limit that the number breaks.
    fn from(number: u64) -> Self {
        Self(number.try_into().unwrap_or(u32::MAX))
    }
}

struct WholeVisitor;

impl Visitor<'_> for WholeVisitor {
    type Value = u64;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a whole number that is not negative")
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<u64, E> {
        Ok(number)
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<u64, E> {
        self.visit_f64(number as f64)
    }

    fn visit_f64<E: Error>(self, number: f64) -> Result<u64, E> {
        if number.fract() != 0.0 {
            return Err(E::invalid_value(Unexpected::Float(number), &self));
        }
        if number < 0.0 {
            return Err(E::invalid_value(Unexpected::Signed(number as i64), &self));
        }
        Ok(number as u64)
    }
}

impl<'de> Deserialize<'de> for Whole {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        total(input).map(Self::from)
    }
}

struct Name(String);
struct NameVisitor;

impl Visitor<'_> for NameVisitor {
    type Value = Name;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a name in quotation marks")
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Name, E> {
        Ok(Name(text.into()))
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<Name, E> {
        Ok(Name(number.to_string()))
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<Name, E> {
        Ok(Name(number.to_string()))
    }
}

impl<'de> Deserialize<'de> for Name {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_any(NameVisitor)
    }
}

struct FixedVisitor;

impl<'de> Visitor<'de> for FixedVisitor {
    type Value = Fixed;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a wavelength number, or a list with one for each hop")
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<Fixed, E> {
        WholeVisitor
            .visit_u64(number)
            .map(|number| Fixed::Throughout(Whole::from(number).0))
    }

    fn visit_f64<E: Error>(self, number: f64) -> Result<Fixed, E> {
        WholeVisitor
            .visit_f64(number)
            .map(|number| Fixed::Throughout(Whole::from(number).0))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Fixed, A::Error> {
        let mut wavelengths = Vec::new();
        while let Some(Whole(wavelength)) = list.next_element()? {
            wavelengths.push(wavelength);
        }
        Ok(Fixed::PerHop(wavelengths))
    }
}

impl<'de> Deserialize<'de> for Fixed {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_any(FixedVisitor)
    }
}

pub fn whole<'de, D: Deserializer<'de>>(input: D) -> Result<u32, D::Error> {
    Ok(Whole::deserialize(input)?.0)
}

pub fn maybe_whole<'de, D: Deserializer<'de>>(input: D) -> Result<Option<u32>, D::Error> {
    Ok(Option::<Whole>::deserialize(input)?.map(|Whole(number)| number))
}

pub fn maybe_wholes<'de, D: Deserializer<'de>>(input: D) -> Result<Option<Vec<u32>>, D::Error> {
    let Some(list) = Option::<Vec<Whole>>::deserialize(input)? else {
        return Ok(None);
    };
    Ok(Some(list.into_iter().map(|Whole(number)| number).collect()))
}

pub fn total<'de, D: Deserializer<'de>>(input: D) -> Result<u64, D::Error> {
    input.deserialize_any(WholeVisitor)
}

pub fn name<'de, D: Deserializer<'de>, T: From<String>>(input: D) -> Result<T, D::Error> {
    Ok(Name::deserialize(input)?.0.into())
}

pub fn maybe_name<'de, D, T>(input: D) -> Result<Option<T>, D::Error>
where
    D: Deserializer<'de>,
    T: From<String>,
{
    Ok(Option::<Name>::deserialize(input)?.map(|Name(name)| name.into()))
}

pub fn names<'de, D: Deserializer<'de>>(input: D) -> Result<Vec<String>, D::Error> {
    Ok(Vec::<Name>::deserialize(input)?
        .into_iter()
        .map(|Name(name)| name)
        .collect())
}

/// A list that may also be null.
pub fn names_or_none<'de, D: Deserializer<'de>>(input: D) -> Result<Vec<String>, D::Error> {
    Ok(maybe_names(input)?.unwrap_or_default())
}

/// True or false, where null is false.
pub fn flag<'de, D: Deserializer<'de>>(input: D) -> Result<bool, D::Error> {
    Ok(Option::<bool>::deserialize(input)?.unwrap_or(false))
}

pub fn maybe_names<'de, D, N, L>(input: D) -> Result<Option<L>, D::Error>
where
    D: Deserializer<'de>,
    N: From<String>,
    L: FromIterator<N> + std::ops::Deref<Target = [N]>,
{
    let Some(list) = Option::<Vec<Name>>::deserialize(input)? else {
        return Ok(None);
    };
    Ok(Some(
        list.into_iter().map(|Name(name)| name.into()).collect(),
    ))
}

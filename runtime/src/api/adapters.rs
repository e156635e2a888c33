//! Adapters for the fields of your own structs, for [`serde_with`](https://docs.rs/serde_with)'s `#[serde_as]`.
//!
//! They nest as its own do: `#[serde_as(as = "Option<AsDate>")]`, `#[serde_as(as = "Vec<Conforming<P>>")]`.
//!
//! | Adapter | The field's type | In the format |
//! |---|---|---|
//! | [`AsDate`] | `chrono::NaiveDate` | a FHIR `date` |
//! | [`AsInstant`] | `chrono::DateTime` | a FHIR `instant` |
//! | [`AsTime`] | `chrono::NaiveTime` | a FHIR `time` |
//! | [`Conforming<P>`] | the base type of the profile `P` | a value that meets `P` |
//! | [`Lenient`] | a base type, or that and a [`Report`] | a value that may break FHIR's rules |

use std::marker::PhantomData;
use std::str::FromStr;

use chrono::{FixedOffset, NaiveDate, NaiveTime, TimeZone};
use serde_core::de::{self, Deserialize, Deserializer};
use serde_core::ser::{self, Serializer};
use serde_with::{DeserializeAs, SerializeAs};

use super::serde::{deserialize, json_text, serialize, without_positions};
use super::{BaseType, Fhir, Reader};
use crate::check::{Request, check};
use crate::format::serde::serialize_node;
use crate::model::Item;
use crate::primitive::values::{Date, Instant, Time, ValueError};
use crate::report::Report;
use crate::text::Limits;

/// A `chrono::NaiveDate` as a FHIR `date`. A year or a month alone is refused, and so is a year past 9999.
#[derive(Debug)]
#[non_exhaustive]
pub struct AsDate;

impl SerializeAs<NaiveDate> for AsDate {
    fn serialize_as<S: Serializer>(date: &NaiveDate, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(Date::try_from(*date).map_err(ser::Error::custom)?.as_str())
    }
}

impl<'de> DeserializeAs<'de, NaiveDate> for AsDate {
    fn deserialize_as<D: Deserializer<'de>>(deserializer: D) -> Result<NaiveDate, D::Error> {
        parsed::<Date, D>(deserializer)?.try_into().map_err(de::Error::custom)
    }
}

/// A `chrono::DateTime` as a FHIR `instant`, which is also a valid `dateTime`. `FixedOffset` keeps the zone.
#[derive(Debug)]
#[non_exhaustive]
pub struct AsInstant;

impl<Z: TimeZone> SerializeAs<chrono::DateTime<Z>> for AsInstant {
    fn serialize_as<S: Serializer>(moment: &chrono::DateTime<Z>, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(Instant::try_from(moment.clone()).map_err(ser::Error::custom)?.as_str())
    }
}

impl<'de, Z: TimeZone> DeserializeAs<'de, chrono::DateTime<Z>> for AsInstant
where
    chrono::DateTime<Z>: From<chrono::DateTime<FixedOffset>>,
{
    fn deserialize_as<D: Deserializer<'de>>(deserializer: D) -> Result<chrono::DateTime<Z>, D::Error> {
        let moment: chrono::DateTime<FixedOffset> = parsed::<Instant, D>(deserializer)?.into();
        Ok(moment.into())
    }
}

/// A `chrono::NaiveTime` as a FHIR `time`.
#[derive(Debug)]
#[non_exhaustive]
pub struct AsTime;

impl SerializeAs<NaiveTime> for AsTime {
    fn serialize_as<S: Serializer>(time: &NaiveTime, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(Time::from(*time).as_str())
    }
}

impl<'de> DeserializeAs<'de, NaiveTime> for AsTime {
    fn deserialize_as<D: Deserializer<'de>>(deserializer: D) -> Result<NaiveTime, D::Error> {
        parsed::<Time, D>(deserializer).map(NaiveTime::from)
    }
}

fn parsed<'de, T: FromStr<Err = ValueError>, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    String::deserialize(deserializer)?.parse().map_err(de::Error::custom)
}

/// A field of a base type that must meet the profile `P`, when it is read and when it is written.
///
/// With a base type as `P`, the field must pass `validate()`.
#[derive(Debug)]
pub struct Conforming<P>(PhantomData<P>);

impl<P: Fhir> SerializeAs<P::Base> for Conforming<P> {
    fn serialize_as<S: Serializer>(value: &P::Base, serializer: S) -> Result<S::Ok, S::Error> {
        require::<P>(value).map_err(ser::Error::custom)?;
        serialize_node(value.node(), serializer)
    }
}

impl<'de, P: Fhir> DeserializeAs<'de, P::Base> for Conforming<P> {
    fn deserialize_as<D: Deserializer<'de>>(deserializer: D) -> Result<P::Base, D::Error> {
        let value = deserialize::<P, D>(deserializer)?.into_base();
        // Only a profile type's reader has run the invariants.
        if P::profile().is_none() {
            require::<P>(&value).map_err(de::Error::custom)?;
        }
        Ok(value)
    }
}

fn require<P: Fhir>(value: &P::Base) -> Result<(), Report> {
    let (profile, limits) = (P::profile(), &Limits::DEFAULT);
    let request = Request {
        profiles: profile.as_slice(),
        guides: &[],
        just_read: false,
        terminology: None,
        errors_only: true,
        limits,
    };
    check(value.node(), &request, None).into_result().map(drop)
}

/// A field of a base type that is read as [`Reader::json_lenient`] reads.
///
/// A field of type `(T, Report)` also gets what was kept as it is, repaired or dropped. Only `T` is written.
#[derive(Debug)]
#[non_exhaustive]
pub struct Lenient;

impl<T: BaseType> SerializeAs<T> for Lenient {
    fn serialize_as<S: Serializer>(value: &T, serializer: S) -> Result<S::Ok, S::Error> {
        serialize(value, serializer)
    }
}

impl<T: BaseType> SerializeAs<(T, Report)> for Lenient {
    fn serialize_as<S: Serializer>((value, _): &(T, Report), serializer: S) -> Result<S::Ok, S::Error> {
        serialize(value, serializer)
    }
}

impl<'de, T: BaseType> DeserializeAs<'de, T> for Lenient {
    fn deserialize_as<D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
        leniently(deserializer).map(|(value, _)| value)
    }
}

impl<'de, T: BaseType> DeserializeAs<'de, (T, Report)> for Lenient {
    fn deserialize_as<D: Deserializer<'de>>(deserializer: D) -> Result<(T, Report), D::Error> {
        leniently(deserializer)
    }
}

fn leniently<'de, T: BaseType, D: Deserializer<'de>>(deserializer: D) -> Result<(T, Report), D::Error> {
    match Reader::new().json_lenient(&json_text::<T, D>(deserializer)?) {
        Ok((value, report)) => Ok((value, without_positions(report))),
        Err(report) => Err(de::Error::custom(without_positions(report))),
    }
}

//! Results that are made as they are written, since they can be far larger than memory.

use std::io::{self, Write};

use serde::{Serialize, Serializer};
use serde_json::Value;

pub(crate) type Out<'a> = &'a mut dyn Write;

/// A sequence that is made anew each time it is gone through.
pub(crate) struct Lazy<'a, T>(Box<dyn Fn() -> Box<dyn Iterator<Item = T> + 'a> + 'a>);

impl<'a, T: 'a> Lazy<'a, T> {
    pub fn new<I: Iterator<Item = T> + 'a>(make: impl Fn() -> I + 'a) -> Self {
        Self(Box::new(move || Box::new(make())))
    }

    pub fn iter(&self) -> impl Iterator<Item = T> + use<'a, T> {
        (self.0)()
    }
}

impl<'a, T: Clone + 'a> From<Vec<T>> for Lazy<'a, T> {
    fn from(items: Vec<T>) -> Self {
        Self::new(move || items.clone().into_iter())
    }
}

/// JSON in which the long arrays and objects are lazy.
pub(crate) enum Json<'a> {
    Value(Value),
    Array(Lazy<'a, Self>),
    Object(Lazy<'a, (String, Self)>),
    /// The fields of an object, and then some more.
    Extended(Value, Vec<(&'static str, Self)>),
}

impl<'a> Json<'a> {
    pub fn array<I: Iterator<Item: Into<Self>> + 'a>(make: impl Fn() -> I + 'a) -> Self {
        Self::Array(Lazy::new(move || make().map(Into::into)))
    }

    pub fn write(&self, out: Out<'_>) -> io::Result<()> {
        Ok(serde_json::to_writer(out, self)?)
    }

    /// Indented, and with a line break at the end.
    pub fn write_pretty(&self, out: Out<'_>) -> io::Result<()> {
        serde_json::to_writer_pretty(&mut *out, self)?;
        writeln!(out)
    }
}

impl From<Value> for Json<'_> {
    fn from(value: Value) -> Self {
        Self::Value(value)
    }
}

impl Serialize for Json<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeMap;
        match self {
            Self::Value(value) => value.serialize(serializer),
            Self::Array(elements) => serializer.collect_seq(elements.iter()),
            Self::Object(fields) => serializer.collect_map(fields.iter()),
            Self::Extended(object, more) => {
                let mut map = serializer.serialize_map(None)?;
                for (name, value) in object.as_object().into_iter().flatten() {
                    map.serialize_entry(name, value)?;
                }
                for (name, value) in more {
                    map.serialize_entry(name, value)?;
                }
                map.end()
            }
        }
    }
}

/// Writes `object`, which is not empty, without its closing brace, so that more fields can follow.
pub(crate) fn open_object(object: &Value, out: Out<'_>) -> io::Result<()> {
    let text = object.to_string();
    out.write_all(&text.as_bytes()[..text.len() - 1])
}

/// All that `write` writes, for a result that is known to be small.
pub(crate) fn gather(write: impl FnOnce(Out<'_>) -> io::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).expect("writing to memory does not fail");
    String::from_utf8(bytes).expect("only text is written")
}

/// Writes one more field: an array with an element on each line.
pub(crate) fn lines<T>(
    name: &str,
    elements: impl IntoIterator<Item = T>,
    out: Out<'_>,
    write: impl Fn(T, Out<'_>) -> io::Result<()>,
) -> io::Result<()> {
    write!(out, ",\"{name}\":[")?;
    for (index, element) in elements.into_iter().enumerate() {
        writeln!(out, "{}", if index > 0 { "," } else { "" })?;
        write(element, out)?;
    }
    write!(out, "]")
}

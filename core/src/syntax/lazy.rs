//! A part of a tree that is read back from the cache only when it is first looked at.

use std::fmt;
use std::ops::Deref;
use std::sync::LazyLock;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::stack;

/// The body of a function or module. A model calls few of a library's, so most are never decoded.
pub struct Lazy<T>(State<T>);

type Decoder<T> = Box<dyn FnOnce() -> T + Send>;

enum State<T> {
    Ready(T),
    Stored(Box<LazyLock<T, Decoder<T>>>),
}

impl<T> From<T> for Lazy<T> {
    fn from(value: T) -> Self {
        Self(State::Ready(value))
    }
}

impl<T> Deref for Lazy<T> {
    type Target = T;

    fn deref(&self) -> &T {
        match &self.0 {
            State::Ready(value) => value,
            State::Stored(value) => value,
        }
    }
}

impl<T: Clone> Clone for Lazy<T> {
    fn clone(&self) -> Self {
        T::clone(self).into()
    }
}

impl<T: fmt::Debug> fmt::Debug for Lazy<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        T::fmt(self, f)
    }
}

impl<T: Serialize> Serialize for Lazy<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(&postcard::to_stdvec::<T>(self).map_err(serde::ser::Error::custom)?)
    }
}

impl<'de, T: DeserializeOwned + 'static> Deserialize<'de> for Lazy<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let bytes = <&[u8]>::deserialize(deserializer)?.to_vec();
        let decode = move || match stack::with_room(|| postcard::from_bytes(&bytes)) {
            Ok(value) => value,
            Err(error) => unreachable!("the cache has checked that this build wrote these bytes: {error}"),
        };
        Ok(Self(State::Stored(Box::new(LazyLock::new(Box::new(decode))))))
    }
}

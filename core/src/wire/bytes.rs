//! Values as bytes: fixed widths, least significant byte first.

use heapless::Vec;

use super::frame::MAX_PAYLOAD;
use super::rule::Rule;

#[derive(Default)]
pub(super) struct Writer {
    pub bytes: Vec<u8, MAX_PAYLOAD>,
    /// Whether each station, truck and terms is followed by its further rules.
    pub has_rules: bool,
    /// Whether a rule was met, which only a frame with `has_rules` can hold.
    pub needs_rules: bool,
    /// Whether something was met that no frame can hold.
    pub is_spoilt: bool,
}

pub(super) struct Reader<'a> {
    pub bytes: &'a [u8],
    pub has_rules: bool,
    /// Whether something was read past the end, or was no value of its type. A stand-in is given for it, since one test of
    /// this takes less flash than one after each field.
    pub is_malformed: bool,
}

impl Writer {
    /// Puts the number of a value's further rules, and those that `list` hands to its sink.
    pub fn put_rules(&mut self, list: impl FnOnce(&mut dyn FnMut(&Rule))) {
        let count = self.bytes.len();
        if self.has_rules {
            0u8.put(self);
        }
        list(&mut |rule| self.put_rule(count, rule));
    }

    #[inline(never)]
    fn put_rule(&mut self, count: usize, rule: &Rule) {
        self.needs_rules = true;
        if self.has_rules {
            self.bytes.get_mut(count).into_iter().for_each(|count| *count += 1);
            rule.put(self);
        }
    }
}

impl Reader<'_> {
    #[inline(never)]
    fn take<const N: usize>(&mut self) -> [u8; N] {
        let chunk = self.bytes.split_first_chunk();
        self.require(chunk.is_some());
        self.bytes = chunk.map_or(&[][..], |it| it.1);
        chunk.map_or([0; N], |it| *it.0)
    }

    pub fn require(&mut self, holds: bool) {
        self.is_malformed |= !holds;
    }

    /// `apply` says whether a rule is one for this value.
    pub fn get_rules(&mut self, mut apply: impl FnMut(Rule) -> bool) {
        for _ in 0..if self.has_rules { u8::get(self) } else { 0 } {
            let applies = apply(Rule::get(self));
            self.require(applies);
        }
    }
}

pub(super) trait Codec: Sized {
    fn put(&self, writer: &mut Writer);
    fn get(reader: &mut Reader) -> Self;
}

macro_rules! integers {
    ($($integer:ty),*) => {$(
        impl Codec for $integer {
            #[inline(never)] // Messages have hundreds of fields, and a board has little flash.
            fn put(&self, writer: &mut Writer) {
                writer.is_spoilt |= writer.bytes.extend_from_slice(&self.to_le_bytes()).is_err();
            }

            #[cfg_attr(feature = "inlining", inline(always))]
            fn get(reader: &mut Reader) -> Self {
                Self::from_le_bytes(reader.take())
            }
        }
    )*};
}
integers!(u8, u16, u32, u64, i8, i32, i64);

/// A struct as all its fields, in this order.
macro_rules! fields {
    ($name:ty, $($field:ident),+) => {
        impl Codec for $name {
            fn put(&self, writer: &mut Writer) {
                $(self.$field.put(writer);)+
            }

            fn get(reader: &mut Reader) -> Self {
                Self { $($field: Codec::get(reader)),+ }
            }
        }
    };
}
pub(super) use fields;

/// An enum as a tag, and then the fields of that variant. An unknown tag gives the stand-in.
macro_rules! variants {
    ($name:ty, or $stand_in:expr, $($tag:literal => $variant:ident { $($field:ident),* } $(($inner:ident))?),+ $(,)?) => {
        impl Codec for $name {
            fn put(&self, writer: &mut Writer) {
                match self {
                    $(Self::$variant { $($field),* $(0: $inner)? } => {
                        <u8 as Codec>::put(&$tag, writer);
                        $($field.put(writer);)*
                        $($inner.put(writer);)?
                    })+
                }
            }

            fn get(reader: &mut Reader) -> Self {
                match u8::get(reader) {
                    $($tag => {
                        $(let $inner = Codec::get(reader);)?
                        Self::$variant { $($field: Codec::get(reader)),* $(0: $inner)? }
                    })+
                    _ => {
                        reader.require(false);
                        $stand_in
                    }
                }
            }
        }
    };
}
pub(super) use variants;

impl Codec for bool {
    fn put(&self, writer: &mut Writer) {
        u8::from(*self).put(writer);
    }

    fn get(reader: &mut Reader) -> Self {
        let byte = u8::get(reader);
        reader.require(byte <= 1);
        byte == 1
    }
}

impl<A: Codec, B: Codec> Codec for (A, B) {
    fn put(&self, writer: &mut Writer) {
        self.0.put(writer);
        self.1.put(writer);
    }

    fn get(reader: &mut Reader) -> Self {
        (A::get(reader), B::get(reader))
    }
}

impl<T: Codec> Codec for Option<T> {
    fn put(&self, writer: &mut Writer) {
        self.is_some().put(writer);
        self.iter().for_each(|value| value.put(writer));
    }

    fn get(reader: &mut Reader) -> Self {
        bool::get(reader).then(|| T::get(reader))
    }
}

impl<T: Codec + Copy + Default, const N: usize> Codec for [T; N] {
    fn put(&self, writer: &mut Writer) {
        self.iter().for_each(|item| item.put(writer));
    }

    fn get(reader: &mut Reader) -> Self {
        let mut items = [T::default(); N];
        items.iter_mut().for_each(|item| *item = T::get(reader));
        items
    }
}

impl<T: Codec, const N: usize> Codec for Vec<T, N> {
    fn put(&self, writer: &mut Writer) {
        put_list(self, writer);
    }

    fn get(reader: &mut Reader) -> Self {
        let mut items = Self::new();
        for _ in 0..u8::get(reader) {
            let has_room = items.push(T::get(reader)).is_ok();
            reader.require(has_room);
        }
        items
    }
}

pub(super) fn put_list(items: &[impl Codec], writer: &mut Writer) {
    (items.len() as u8).put(writer);
    items.iter().for_each(|item| item.put(writer));
}

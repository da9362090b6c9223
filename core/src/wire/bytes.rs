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
    /// Whether a number was read past the end, as 0. One test of this takes less flash than one after each field.
    pub is_overrun: bool,
}

impl Writer {
    pub fn put_rules(&mut self, rules: impl Iterator<Item = Rule> + Clone) {
        self.needs_rules |= rules.clone().next().is_some();
        if self.has_rules {
            (rules.clone().count() as u8).put(self);
            rules.for_each(|rule| rule.put(self));
        }
    }
}

impl Reader<'_> {
    #[inline(never)]
    fn take<const N: usize>(&mut self) -> [u8; N] {
        let chunk = self.bytes.split_first_chunk();
        (self.bytes, self.is_overrun) =
            (chunk.map_or(&[][..], |it| it.1), self.is_overrun || chunk.is_none());
        chunk.map_or([0; N], |it| *it.0)
    }

    pub fn get_rules<T>(&mut self, value: &mut T, apply: fn(&mut T, Rule) -> Option<()>) -> Option<()> {
        let count = if self.has_rules { u8::get(self)? } else { 0 };
        (0..count).try_for_each(|_| apply(value, Rule::get(self)?))
    }
}

pub(super) trait Codec: Sized {
    fn put(&self, writer: &mut Writer);
    fn get(reader: &mut Reader) -> Option<Self>;
}

macro_rules! integers {
    ($($integer:ty),*) => {$(
        impl Codec for $integer {
            #[inline(never)] // Messages have hundreds of fields, and a board has little flash.
            fn put(&self, writer: &mut Writer) {
                writer.is_spoilt |= writer.bytes.extend_from_slice(&self.to_le_bytes()).is_err();
            }

            #[inline(always)]
            fn get(reader: &mut Reader) -> Option<Self> {
                Some(Self::from_le_bytes(reader.take()))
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

            fn get(reader: &mut Reader) -> Option<Self> {
                Some(Self { $($field: Codec::get(reader)?),+ })
            }
        }
    };
}
pub(super) use fields;

/// An enum as a tag, and then the fields of that variant.
macro_rules! variants {
    ($name:ty, $($tag:literal => $variant:ident { $($field:ident),* } $(($inner:ident))?),+ $(,)?) => {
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

            fn get(reader: &mut Reader) -> Option<Self> {
                match u8::get(reader)? {
                    $($tag => {
                        $(let $inner = Codec::get(reader)?;)?
                        Some(Self::$variant { $($field: Codec::get(reader)?),* $(0: $inner)? })
                    })+
                    _ => None,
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

    fn get(reader: &mut Reader) -> Option<Self> {
        u8::get(reader).filter(|&byte| byte <= 1).map(|byte| byte == 1)
    }
}

impl<A: Codec, B: Codec> Codec for (A, B) {
    fn put(&self, writer: &mut Writer) {
        self.0.put(writer);
        self.1.put(writer);
    }

    fn get(reader: &mut Reader) -> Option<Self> {
        Some((A::get(reader)?, B::get(reader)?))
    }
}

impl<T: Codec> Codec for Option<T> {
    fn put(&self, writer: &mut Writer) {
        self.is_some().put(writer);
        self.iter().for_each(|value| value.put(writer));
    }

    fn get(reader: &mut Reader) -> Option<Self> {
        if bool::get(reader)? { T::get(reader).map(Some) } else { Some(None) }
    }
}

impl<T: Codec + Copy + Default, const N: usize> Codec for [T; N] {
    fn put(&self, writer: &mut Writer) {
        self.iter().for_each(|item| item.put(writer));
    }

    fn get(reader: &mut Reader) -> Option<Self> {
        let mut items = [T::default(); N];
        items.iter_mut().try_for_each(|item| T::get(reader).map(|read| *item = read))?;
        Some(items)
    }
}

impl<T: Codec, const N: usize> Codec for Vec<T, N> {
    fn put(&self, writer: &mut Writer) {
        put_list(self, writer);
    }

    fn get(reader: &mut Reader) -> Option<Self> {
        let mut items = Self::new();
        (0..u8::get(reader)?).try_for_each(|_| items.push(T::get(reader)?).ok())?;
        Some(items)
    }
}

pub(super) fn put_list(items: &[impl Codec], writer: &mut Writer) {
    (items.len() as u8).put(writer);
    items.iter().for_each(|item| item.put(writer));
}

//! The rules that follow a station, a truck or the terms. Each has a tag of its own, so a board refuses
//! one that it does not know, and a new one changes no older frame.

use super::bytes::{Codec, Reader, Writer, variants};
use crate::{Cost, Quantity, Time};

#[derive(Clone, Copy)]
pub(super) enum Rule {
    Tank { product: u8, least: Quantity, most: Quantity },
    Window { open: Time, close: Time },
    Lead { product: u8 },
    FurtherPart,
    UsualKind { kind: u16 },
    Value { value: Cost },
    Rack { product: u8, allocation: Quantity, premium: i32 },
    Breaks { after: Time, length: Time },
    Driven { time: Time },
    MaxDriving { time: Time },
    Wage { wage: Wage },
    Overtime { after: Time, wage: Wage },
    Home { depot: u8 },
    LoadsAt { depots: u32 },
    KeepsNextStop,
    WorkBreaks { after: Time },
    Worked { time: Time },
    Vehicle { vehicle: u16 },
    Stock { products: u16 },
    Depot { place: u16, stock: u16, loading: Time },
    LeastTopUp { least: Quantity },
}

variants!(Rule, or Self::FurtherPart,
    0x01 => Tank { product, least, most },
    0x02 => Window { open, close },
    0x03 => Lead { product },
    0x04 => FurtherPart {},
    0x05 => UsualKind { kind },
    0x06 => Value { value },
    0x07 => Rack { product, allocation, premium },
    0x20 => Breaks { after, length },
    0x21 => Driven { time },
    0x22 => MaxDriving { time },
    0x23 => Wage { wage },
    0x24 => Overtime { after, wage },
    0x25 => Home { depot },
    0x26 => LoadsAt { depots },
    0x27 => KeepsNextStop {},
    0x28 => WorkBreaks { after },
    0x29 => Worked { time },
    0x2a => Vehicle { vehicle },
    0x40 => Stock { products },
    0x41 => Depot { place, stock, loading },
    0x42 => LeastTopUp { least },
);

/// Six bytes hold any wage, and a truck with every rule has little room to spare in a frame.
#[derive(Clone, Copy)]
pub(super) struct Wage(pub i64);

impl Codec for Wage {
    fn put(&self, writer: &mut Writer) {
        writer.is_spoilt |= self.0 >> 48 != 0;
        (self.0 as u32, (self.0 >> 32) as u16).put(writer);
    }

    fn get(reader: &mut Reader) -> Self {
        let (low, high) = <(u32, u16)>::get(reader);
        Self(i64::from(high) << 32 | i64::from(low))
    }
}

//! What has happened since the plan was made.

use tankroute_core::{self as model, Dispatch, TruckEvent};

use crate::planner::{Day, List, Planner, borrow, call};
use crate::status::{Failure, Status, require};

/// What an event says.
#[repr(u8)]
#[derive(Clone, Copy)]
pub enum EventType {
    /// The plan's stop at `place` has been made.
    TrDelivered = 1,
    /// That stop has left only `quantity` of `product`, in `tank`. Report each product that it has left.
    TrPartDelivered,
    /// Every stop that should be over by now has been made.
    TrAsPlanned,
    /// What is still due at `place` is withdrawn.
    TrCancelled,
    /// `quantity` of `product` is due at `place` from now on.
    TrOrdered,
    /// The truck `kind` and `number` is `time` behind the plan.
    TrLate,
    /// It has broken down.
    TrDown,
    /// It is mended, and at its home.
    TrBack,
    /// `depot` loads no more.
    TrClosed,
    /// It has no more of `product`.
    TrRunOut,
    /// It loads `product` again.
    TrOpened,
    /// Only the truck `kind` and `number` serves `place`.
    TrPinned,
    /// Any truck may serve `place` again.
    TrUnpinned,
    /// The day of the truck `kind` and `number` stays as it is.
    TrLocked,
    /// It may change again.
    TrUnlocked,
    /// The trucks that the news does not touch may change for a saving too.
    TrReoptimise,
}

/// One piece of news. The fields that its type does not name are passed over.
#[repr(C)]
#[derive(Clone, Copy, Default)]
#[allow(missing_docs, reason = "`EventType` gives each field's meaning")]
pub struct Event {
    /// A `tr_event_type`.
    pub r#type: u8,
    pub depot: u8,
    pub product: u8,
    pub tank: u8,
    pub kind: u16,
    pub number: u16,
    pub place: u16,
    pub time: i32,
    pub quantity: i32,
}

impl Event {
    /// `None` if its type is none.
    #[inline(never)]
    fn to_model(self) -> Option<model::Event> {
        use EventType::*;
        let Self { r#type, depot, product, tank, kind, number, place: station, time, quantity } = self;
        #[rustfmt::skip]
        let types = [
            TrDelivered, TrPartDelivered, TrAsPlanned, TrCancelled, TrOrdered, TrLate, TrDown, TrBack, TrClosed, TrRunOut,
            TrOpened, TrPinned, TrUnpinned, TrLocked, TrUnlocked, TrReoptimise,
        ];
        Some(match types.into_iter().find(|&it| it as u8 == r#type)? {
            TrDelivered => model::Event::Delivered { station },
            TrPartDelivered => model::Event::PartDelivered { station, product, tank, quantity },
            TrAsPlanned => model::Event::AsPlanned,
            TrCancelled => model::Event::Cancelled { station },
            TrOrdered => model::Event::Ordered { station, product, quantity },
            TrLate => model::Event::Late { kind, number, by: time },
            TrDown => model::Event::Truck(TruckEvent::new(kind, number).out_of_service()),
            TrBack => model::Event::Back { kind, number },
            TrClosed => model::Event::Closed { depot },
            TrRunOut => model::Event::RunOut { depot, product },
            TrOpened => model::Event::Opened { depot, products: 1u16.checked_shl(product.into())? },
            TrPinned => model::Event::Pinned { station, kind, number },
            TrUnpinned => model::Event::Unpinned { station },
            TrLocked => model::Event::Locked { kind, number, trip: None },
            TrUnlocked => model::Event::Unlocked { kind, number, trip: None },
            TrReoptimise => model::Event::Reoptimise,
        })
    }
}

fn in_model(events: &List<Event>) -> impl Iterator<Item = model::Event> + Clone {
    events.items().iter().filter_map(|it| it.to_model())
}

impl Day {
    #[inline(never)]
    fn dispatch<'a>(&'a mut self, plan: &'a mut List<model::Entry>) -> Dispatch<'a> {
        let (travel, places) =
            (self.travel(), self.places.slots.get_mut(..self.places.length).unwrap_or_default());
        Dispatch::new(places, travel, &mut self.terms)
            .with_barred(self.barred.items())
            .with_fleet(self.trucks.slots, self.trucks.length)
            .with_parked(self.parked)
            .with_plan(plan.slots, plan.length)
    }
}

impl Planner {
    /// The time of the last replan, if there is a plan and no search.
    fn last_replan(&self) -> Result<i32, Failure> {
        Ok(self.now.filter(|_| self.search.is_none()).ok_or(Status::TrOutOfOrder)?)
    }
}

/// Notes an event for the next `tr_advance`, unless it contradicts the plan or the events before it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tr_report(planner: *mut Planner, event: *const Event) -> Status {
    unsafe {
        call(planner, &mut |planner| {
            let mut event = *borrow(event)?;
            planner.last_replan()?;
            let Planner { day, plan, events, capacity, .. } = planner;
            require(
                event.r#type != EventType::TrOrdered as u8 || event.product < capacity.products,
                Status::TrNoRoom,
            )?;
            if event.to_model().ok_or(Status::TrBadArgument)?.truck_mut().is_some() {
                let trucks = day.trucks.slots.get(..day.trucks.length + day.parked).unwrap_or_default();
                let truck = model::TruckId { kind: event.kind, number: event.number };
                (event.kind, event.number) = truck.among(trucks).ok_or(Status::TrNoSuchTruck)?;
            }
            events.push(event)?;
            let checked = day.dispatch(plan).check(in_model(events));
            events.length -= usize::from(checked.is_err());
            Ok(checked.map_err(|it| it.cause)?)
        })
    }
}

/// Withdraws the last event that is waiting.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tr_withdraw(planner: *mut Planner) -> Status {
    unsafe {
        call(planner, &mut |planner| {
            planner.events.length = planner.events.length.checked_sub(1).ok_or(Status::TrOutOfOrder)?;
            Ok(())
        })
    }
}

/// Applies the waiting events, and makes the problem and the plan what remains of them at `now`, which is not before the
/// last call's. Bad news can make that plan break rules, so search next.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tr_advance(planner: *mut Planner, now: i32) -> Status {
    unsafe {
        call(planner, &mut |planner| {
            require(now >= planner.last_replan()?, Status::TrBadArgument)?;
            let Planner { day, plan, events, .. } = planner;
            let left = day.dispatch(plan).advance(now, in_model(events), drop).map_err(|it| it.cause)?;
            (day.trucks.length, day.parked, plan.length, events.length) =
                (left.kinds, left.parked, left.entries, 0);
            day.terms = day.terms.with_change_cost(day.problem().map_or(0, |it| it.usual_change_cost()));
            planner.now = Some(now);
            Ok(())
        })
    }
}

/* tankroute for C. docs/c.md is the manual. This file is generated from bindings/c/src. */

#ifndef TANKROUTE_H
#define TANKROUTE_H

#include <stddef.h>
#include <stdint.h>

// A cell of a matrix, as in `TR_LEG(1200)`. It has three bytes on a 32-bit processor, so that matrices fit in flash.
#if UINTPTR_MAX > 0xffffffffu
typedef struct tr_leg { int32_t length; } tr_leg;
#define TR_LEG(length) {(int32_t)(length)}
#else
typedef struct tr_leg { uint8_t bytes[3]; } tr_leg;
#define TR_LEG(length) {{(uint8_t)(length), (uint8_t)((length) >> 8), (uint8_t)((length) >> 16)}}
#endif

// The most products.
#define TR_MAX_PRODUCTS 12

// The most lines of an order.
#define TR_MAX_LINES 12

// The most compartments of a truck.
#define TR_MAX_COMPARTMENTS 12

// The most windows of a place.
#define TR_MAX_WINDOWS 6

// As a count of trucks: as many as are needed.
#define TR_UNLIMITED 65535

// As the length of a leg, in both matrices: there is no road.
#define TR_NO_ROAD 16777215

// What a call returns. Failures are below 0, and leave the planner as it was unless a function says otherwise.
enum tr_status
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  // It is done.
  TR_OK = 0,
  // The search has budget left.
  TR_RUNNING = 1,
  // A pointer is null or misaligned, or a count, an index or a type is out of range.
  TR_BAD_ARGUMENT = -1,
  // The memory, or a number in the capacity, is too small.
  TR_NO_ROOM = -2,
  // The call does not fit now, such as a step without a search, or a new station after the first search.
  TR_OUT_OF_ORDER = -3,
  // The place `tr_culprit` has a value out of range.
  TR_BAD_STATION = -4,
  // The kind of truck `tr_culprit` has a value out of range.
  TR_BAD_TRUCK = -5,
  // A depot or a product has a value out of range.
  TR_BAD_TERMS = -6,
  // The matrices do not cover exactly the places, have a diagonal that is not 0, or lack different roads.
  TR_BAD_ROADS = -7,
  // The problem uses a rule that this build of the library leaves out.
  TR_LEFT_OUT = -8,
  // The place `tr_culprit` has no order, or no stop in the plan.
  TR_NOT_DUE = -9,
  // No truck can have brought the place `tr_culprit` its load yet.
  TR_TOO_EARLY = -10,
  // The event names a truck that does not exist, or can no longer work.
  TR_NO_SUCH_TRUCK = -11,
  // The event has a value out of range, or contradicts the plan or the events before it.
  TR_BAD_EVENT = -12,
  // The plan breaks a rule, which shows after `tr_culprit` entries.
  TR_INVALID_PLAN = -13,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum tr_status tr_status;
#else
typedef int32_t tr_status;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// What an entry says. A plan is `(ROUTE (LOAD? (BREAK RESUME?)? DEPARTURE (STOP (BREAK RESUME?)? (TANK? DROP)*)* RETURN)+)* UNSERVED*`.
enum tr_entry_type
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint8_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  // The day of the truck `kind` and `number` begins. A truck keeps these through every replan.
  TR_ROUTE,
  // The trip is loaded at another `depot` than 0.
  TR_LOAD,
  // A break begins at `time`.
  TR_BREAK,
  // A break that is longer than it must be ends at `time`.
  TR_RESUME,
  // The truck leaves at `time`.
  TR_DEPARTURE,
  // It reaches `place` at `time`.
  TR_STOP,
  // The next drop goes into another `tank` of its product than the first.
  TR_TANK,
  // It delivers `quantity` of `product` from `compartment`.
  TR_DROP,
  // It reaches its next depot, or its home, at `time`.
  TR_RETURN,
  // The order of `place` is left out, for `reason`.
  TR_UNSERVED,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum tr_entry_type tr_entry_type;
#else
typedef uint8_t tr_entry_type;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// Why an order is left out.
enum tr_reason
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint8_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  // It could be served alone, but not among the others.
  TR_FLEET_FULL,
  // No truck may enter.
  TR_NO_ACCESS,
  // No truck can load it.
  TR_DOES_NOT_FIT,
  // No road leads there and back.
  TR_UNREACHABLE,
  // No truck can be there in time.
  TR_OUT_OF_TIME,
  // It can wait, and would cost more than its value.
  TR_NOT_WORTH_IT,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum tr_reason tr_reason;
#else
typedef uint8_t tr_reason;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// What an event says.
enum tr_event_type
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint8_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  // The plan's stop at `place` has been made.
  TR_DELIVERED = 1,
  // That stop has left only `quantity` of `product`, in `tank`. Report each product that it has left.
  TR_PART_DELIVERED,
  // Every stop that should be over by now has been made.
  TR_AS_PLANNED,
  // What is still due at `place` is withdrawn.
  TR_CANCELLED,
  // `quantity` of `product` is due at `place` from now on.
  TR_ORDERED,
  // The truck `kind` and `number` is `time` behind the plan.
  TR_LATE,
  // It has broken down.
  TR_DOWN,
  // It is mended, and at its home.
  TR_BACK,
  // `depot` loads no more.
  TR_CLOSED,
  // It has no more of `product`.
  TR_RUN_OUT,
  // It loads `product` again.
  TR_OPENED,
  // Only the truck `kind` and `number` serves `place`.
  TR_PINNED,
  // Any truck may serve `place` again.
  TR_UNPINNED,
  // The day of the truck `kind` and `number` stays as it is.
  TR_LOCKED,
  // It may change again.
  TR_UNLOCKED,
  // The trucks that the news does not touch may change for a saving too.
  TR_REOPTIMISE,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum tr_event_type tr_event_type;
#else
typedef uint8_t tr_event_type;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// One day's problem, plan, events and search. It lives in the memory that `tr_init` is given, which must not move.
typedef struct tr_planner tr_planner;

// One piece of news. The fields that its type does not name are passed over.
typedef struct tr_event {
  // A `tr_event_type`.
  uint8_t type;
  uint8_t depot;
  uint8_t product;
  uint8_t tank;
  uint16_t kind;
  uint16_t number;
  uint16_t place;
  int32_t time;
  int32_t quantity;
} tr_event;

// One line of a plan. The fields that its type does not name are 0.
typedef struct tr_entry {
  tr_entry_type type;
  tr_reason reason;
  uint8_t depot;
  uint8_t compartment;
  uint8_t product;
  uint8_t tank;
  uint16_t kind;
  uint16_t number;
  uint16_t place;
  int32_t time;
  int32_t quantity;
} tr_entry;

// The largest day that a planner takes.
typedef struct tr_capacity {
  // Stations, depots, and further parts of split orders.
  uint16_t places;
  // Trucks. A replan makes each a kind of its own, and an unlimited kind counts once more.
  uint16_t trucks;
  // Trips of all trucks together.
  uint16_t trips;
  // Entries of a plan: about three a trip, and one for each stop, drop, break and route.
  uint16_t entries;
  // Events between two replans.
  uint16_t events;
  // Places that are parts of split orders.
  uint16_t parts;
  // Individuals of the search. Two to four suit a small processor.
  uint16_t population;
  // Products.
  uint8_t products;
  // Lines of one order; 0 for as many as products.
  uint8_t lines;
  // Depots, if any has an allocation or a premium.
  uint8_t racks;
} tr_capacity;

// When a delivery or a loading may begin. A list of these is in order, and ends before the first that closes at 0.
typedef struct tr_window {
  // The earliest time.
  int32_t open;
  // The latest time.
  int32_t close;
} tr_window;

// What a depot says of one product.
typedef struct tr_rack {
  // The most that may be lifted today; 0 for no limit.
  int32_t allocation;
  // What a thousand units of quantity cost more than at the cheapest depot.
  int32_t premium;
} tr_rack;

// A terminal, or a yard.
typedef struct tr_depot {
  // Without any, it always loads.
  struct tr_window windows[TR_MAX_WINDOWS];
  // By product.
  struct tr_rack racks[TR_MAX_PRODUCTS];
  // The time before each trip.
  int32_t loading;
  // A bit for each product that it does not have.
  uint16_t lacks;
} tr_depot;

// What one tank orders. Lines of one product are its tanks, in order. One that orders nothing is passed over.
typedef struct tr_line {
  // The product, from 0.
  uint8_t product;
  // What it must get.
  int32_t quantity;
  // What it may be topped up to; 0 for exactly the quantity.
  int32_t most;
} tr_line;

// A station, with or without an order.
typedef struct tr_station {
  // Its order.
  struct tr_line lines[TR_MAX_LINES];
  // Without any, it is always open.
  struct tr_window windows[TR_MAX_WINDOWS];
  // The time at the stop, besides pumping.
  int32_t service;
  // A bit for each access class that may not enter.
  uint32_t barred;
  // If it is above 0, the order can wait, and is served only where that costs less.
  int64_t value;
  // Higher goes first when not all can be served.
  uint16_t priority;
  // Whether it is room for one more visit to the station before it, whose order may then be split. It has the same roads and windows.
  uint8_t is_further_part;
} tr_station;

// One of a truck's compartments. A list of these ends before the first without a capacity.
typedef struct tr_compartment {
  // What it holds.
  int32_t capacity;
  // A bit for each product that it may take; 0 for all.
  uint16_t products;
} tr_compartment;

// A kind of truck. A limit of 0 is no limit.
typedef struct tr_truck {
  // At least one.
  struct tr_compartment compartments[TR_MAX_COMPARTMENTS];
  // The most weight, as quantity times density.
  int64_t payload;
  // For using a truck at all.
  int64_t fixed_cost;
  // For each `wage_time` of working time.
  int64_t wage;
  // On top of that, for each `wage_time` past `overtime_after`.
  int64_t overtime_wage;
  // An hour, say; 0 for 1.
  int32_t wage_time;
  // The working time after which overtime is paid.
  int32_t overtime_after;
  // For each unit of distance; 0 for 1.
  int32_t distance_cost;
  // The most that a trip carries in all.
  int32_t capacity;
  // The earliest start of work.
  int32_t shift_start;
  // The latest return.
  int32_t shift_end;
  // The most working time.
  int32_t max_time;
  // The most driving in the day.
  int32_t max_driving;
  // The most driving without a break.
  int32_t break_after;
  // The most working time without a break.
  int32_t break_after_work;
  // The length of a break.
  int32_t break_time;
  // So much is pumped in `pump_time`; 0 if pumping takes no time.
  int32_t pump_quantity;
  // See `pump_quantity`.
  int32_t pump_time;
  // A bit for each depot where it may load; 0 for its home.
  uint32_t loads_at;
  // How many there are, or `TR_UNLIMITED`; 0 for 1.
  uint16_t count;
  // Trips of one truck; 0 for 1.
  uint16_t max_trips;
  // Stops of one trip.
  uint16_t max_stops;
  // Kinds with the same number above 0 are shifts on one tanker.
  uint16_t vehicle;
  // How full a compartment that is used must be, in percent.
  uint8_t min_fill_percent;
  // Whether a compartment must go to one tank whole.
  uint8_t has_no_meter;
  // The depot where its day begins and ends.
  uint8_t home;
  // Which bit of a station's `barred` keeps it out, up to 31.
  uint8_t access_class;
} tr_truck;

// What holds of a product.
typedef struct tr_product {
  // The weight of a unit of quantity.
  int32_t density;
  // A bit for each product that never shares a trip with it.
  uint16_t incompatible;
} tr_product;

// How to search. The same problem and settings give the same plan on any processor.
typedef struct tr_settings {
  // The budget; 0 for about what a desktop does in a second.
  uint64_t iterations;
  // Where all chance comes from.
  uint64_t seed;
} tr_settings;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// Notes an event for the next `tr_advance`, unless it contradicts the plan or the events before it.
tr_status tr_report(struct tr_planner *planner, const struct tr_event *event);

// Withdraws the last event that is waiting.
tr_status tr_withdraw(struct tr_planner *planner);

// Applies the waiting events, and makes the problem and the plan what remains of them at `now`, which is not before the
// last call's. Bad news can make that plan break rules, so search next.
tr_status tr_advance(struct tr_planner *planner,
                     int32_t now);

// How many entries the plan has.
size_t tr_plan_length(const struct tr_planner *planner);

// Reads one of them.
tr_status tr_plan_entry(struct tr_planner *planner, size_t index, struct tr_entry *entry);

// Checks the plan against every rule, by code that shares no logic with the search, and gives its cost.
tr_status tr_verify(struct tr_planner *planner,
                    int64_t *cost);

// The bytes that a planner needs, or 0 if the capacity is out of range.
size_t tr_memory_needed(const struct tr_capacity *capacity);

// Makes an empty planner in `size` bytes of memory that are aligned to 8. Call it again to begin another day.
tr_status tr_init(void *memory,
                  size_t size,
                  const struct tr_capacity *capacity,
                  struct tr_planner **planner);

// The index of what was at fault in the last call, if its status names one.
size_t tr_culprit(const struct tr_planner *planner);

// Adds a depot, and a place for it. Depots and places count from 0 in the order of the calls, and place 0 is a depot.
tr_status tr_add_depot(struct tr_planner *planner,
                       const struct tr_depot *depot);

// Adds a station as the next place.
tr_status tr_add_station(struct tr_planner *planner, const struct tr_station *station);

// Adds a kind of truck. Kinds count from 0, and the trucks of a kind from 1. `tr_start` checks its values.
tr_status tr_add_truck(struct tr_planner *planner,
                       const struct tr_truck *truck);

// Describes a product. Without this it weighs nothing, and travels with any other.
tr_status tr_set_product(struct tr_planner *planner,
                         uint8_t index,
                         const struct tr_product *product);

// Lends square matrices of so many cells, with a row for each place that a truck comes from. They are read in place, so they
// can lie in flash, and must stay as they are for as long as the planner is used. One matrix can serve as both.
tr_status tr_set_roads(struct tr_planner *planner,
                       const tr_leg *distances,
                       const tr_leg *durations,
                       size_t cells);

// Checks the problem and begins a search, from the plan if there is one. Call `tr_advance` first if events are waiting.
tr_status tr_start(struct tr_planner *planner,
                   const struct tr_settings *settings);

// Searches for up to so many iterations. Returns `TR_RUNNING` until the budget is spent.
tr_status tr_step(struct tr_planner *planner, uint32_t iterations);

// Ends the search and makes its best the plan. If no first plan is complete yet, it completes one.
// After `TR_NO_ROOM` there is no plan.
tr_status tr_finish(struct tr_planner *planner);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* TANKROUTE_H */

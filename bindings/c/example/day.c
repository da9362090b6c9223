// Plans a day, lets a truck break down, and replans. It runs on a desktop and on a Cortex-M.
// Quantities are in litres, times in minutes and distances in kilometres.

#include "platform.h"
#include "tankroute.h"

enum { DIESEL, PETROL };
enum { PLACES = 7 };

#define ROW(a, b, c, d, e, f, g) TR_LEG(a), TR_LEG(b), TR_LEG(c), TR_LEG(d), TR_LEG(e), TR_LEG(f), TR_LEG(g)

// At 60 km/h, these are the durations too.
static const tr_leg ROADS[PLACES * PLACES] = {
    ROW(0, 22, 35, 41, 18, 52, 29),  ROW(22, 0, 16, 31, 30, 47, 44), ROW(35, 16, 0, 19, 37, 38, 52),
    ROW(41, 31, 19, 0, 33, 21, 49),  ROW(18, 30, 37, 33, 0, 39, 17), ROW(52, 47, 38, 21, 39, 0, 46),
    ROW(29, 44, 52, 49, 17, 46, 0),
};

static const tr_depot DEPOT = {.loading = 25};

static const tr_station STATIONS[PLACES - 1] = {
    {.lines = {{DIESEL, 6000, 0}, {PETROL, 3000, 0}}, .service = 15},
    {.lines = {{DIESEL, 4000, 5000}}, .service = 15},
    {.lines = {{PETROL, 5000, 0}}, .service = 15, .windows = {{420, 600}}},
    {.lines = {{DIESEL, 7000, 0}}, .service = 15},
    {.lines = {{DIESEL, 3000, 0}, {PETROL, 2000, 0}}, .service = 15},
    {.service = 15},
};

static const tr_truck RIGID = {
    .compartments = {{7000, 0}, {5000, 0}, {3000, 0}},
    .count = 3,
    .max_trips = 2,
    .shift_start = 360,
    .shift_end = 960,
    .pump_quantity = 500,
    .pump_time = 1,
    .fixed_cost = 100,
};

static const tr_capacity CAPACITY = {
    .places = PLACES, .trucks = 3, .trips = 9, .entries = 64, .events = 8, .population = 2, .products = 2};

static uint64_t memory[1280];
static tr_planner *planner;

static void check(tr_status status) {
    if (status < 0) {
        print("failed with status -", -status);
        finish(1);
    }
}

static void search(void) {
    const tr_settings settings = {.iterations = 2000, .seed = 1};
    tr_status status = tr_start(planner, &settings);
    check(status);
    do {
        // Other tasks can run between any two steps.
        status = tr_step(planner, 10);
    } while (status == TR_RUNNING);
    check(status);
    check(tr_finish(planner));
}

static void print_plan(void) {
    int64_t cost;
    check(tr_verify(planner, &cost));
    print("plan, at a cost of ", (int32_t)cost);
    for (size_t index = 0; index < tr_plan_length(planner); index++) {
        tr_entry entry;
        check(tr_plan_entry(planner, index, &entry));
        switch (entry.type) {
        case TR_ROUTE: print("truck ", entry.number); break;
        case TR_DEPARTURE: print("  leaves at ", entry.time); break;
        case TR_STOP: print("  station ", entry.place); break;
        case TR_DROP: print("    drops ", entry.quantity); break;
        case TR_RETURN: print("  returns at ", entry.time); break;
        case TR_UNSERVED: print("unserved: ", entry.place); break;
        default: break;
        }
    }
}

int main(void) {
    check(tr_init(memory, sizeof memory, &CAPACITY, &planner));
    check(tr_add_depot(planner, &DEPOT));
    for (size_t index = 0; index < PLACES - 1; index++) {
        check(tr_add_station(planner, &STATIONS[index]));
    }
    check(tr_add_truck(planner, &RIGID));
    check(tr_set_roads(planner, ROADS, ROADS, PLACES * PLACES));
    search();
    print_plan();

    static const tr_event EVENTS[] = {
        {.type = TR_AS_PLANNED},
        {.type = TR_DOWN, .kind = 0, .number = 1},
        {.type = TR_ORDERED, .place = 6, .product = PETROL, .quantity = 2500},
    };
    for (size_t index = 0; index < sizeof EVENTS / sizeof *EVENTS; index++) {
        check(tr_report(planner, &EVENTS[index]));
    }
    check(tr_advance(planner, 450));
    search();
    print_plan();
    finish(0);
}

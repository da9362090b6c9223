// Each misuse of the header gets its status, and leaves the planner fit for use. Prints the line of any that does not.

#include "platform.h"
#include "tankroute.h"

#define EXPECT(holds) do { if (!(holds)) { print("wrong at line ", __LINE__); finish(1); } } while (0)

static uint64_t memory[1024];
static const tr_leg ROADS[] = {TR_LEG(0), TR_LEG(9), TR_LEG(9), TR_LEG(0)};
static const tr_capacity CAPACITY = {.places = 2, .trucks = 2, .trips = 4, .entries = 32, .events = 2, .population = 2, .products = 1};
static const tr_depot DEPOT = {.loading = 5};
static const tr_station STATION = {.lines = {{0, 50, 0}}};
static const tr_truck TRUCK = {.compartments = {{100, 0}}, .count = 2, .shift_end = 900};
static const tr_settings SETTINGS = {.iterations = 50};

static tr_planner *build(void) {
    tr_planner *planner;
    EXPECT(tr_memory_needed(NULL) == 0 && tr_memory_needed(&(tr_capacity){.places = 2}) == 0);
    EXPECT(tr_init(NULL, sizeof memory, &CAPACITY, &planner) == TR_BAD_ARGUMENT);
    EXPECT(tr_init((char *)memory + 4, sizeof memory - 4, &CAPACITY, &planner) == TR_BAD_ARGUMENT);
    EXPECT(tr_init(memory, sizeof memory, &CAPACITY, NULL) == TR_BAD_ARGUMENT);
    size_t needed = tr_memory_needed(&CAPACITY);
    EXPECT(needed < sizeof memory && tr_init(memory, needed - 1, &CAPACITY, &planner) == TR_NO_ROOM);
    memory[needed / 8] = 77;
    EXPECT(tr_init(memory, needed, &CAPACITY, &planner) == TR_OK);

    EXPECT(tr_add_depot(NULL, &DEPOT) == TR_BAD_ARGUMENT && tr_add_depot(planner, NULL) == TR_BAD_ARGUMENT);
    EXPECT(tr_add_station(planner, &STATION) == TR_OUT_OF_ORDER && tr_start(planner, &SETTINGS) == TR_OUT_OF_ORDER);
    EXPECT(tr_add_depot(planner, &DEPOT) == TR_OK);
    EXPECT(tr_add_station(planner, &(tr_station){.lines = {{0, -5, 0}}}) == TR_BAD_STATION && tr_culprit(planner) == 1);
    EXPECT(tr_add_station(planner, &(tr_station){.lines = {{200, 5, 0}}}) == TR_BAD_STATION);
    EXPECT(tr_add_station(planner, &(tr_station){.windows = {{9, 3}}}) == TR_BAD_STATION);
    EXPECT(tr_add_station(planner, &STATION) == TR_OK && tr_add_station(planner, &STATION) == TR_NO_ROOM);
    EXPECT(tr_add_truck(planner, &(tr_truck){.count = 1}) == TR_BAD_TRUCK && tr_add_truck(planner, &TRUCK) == TR_OK);
    EXPECT(tr_set_product(planner, 12, &(tr_product){.density = 1}) == TR_BAD_ARGUMENT);
    EXPECT(tr_start(planner, &SETTINGS) == TR_BAD_ROADS && tr_set_roads(planner, ROADS, NULL, 4) == TR_BAD_ARGUMENT);
    EXPECT(tr_set_roads(planner, ROADS, ROADS, SIZE_MAX) == TR_BAD_ROADS && tr_set_roads(planner, ROADS, ROADS, 4) == TR_OK);
    return planner;
}

static void search(tr_planner *planner) {
    EXPECT(tr_step(planner, 1) == TR_OUT_OF_ORDER && tr_finish(planner) == TR_OUT_OF_ORDER);
    EXPECT(tr_start(planner, &SETTINGS) == TR_OK && tr_start(planner, &SETTINGS) == TR_OUT_OF_ORDER);
    EXPECT(tr_step(planner, 0) == TR_BAD_ARGUMENT && tr_step(planner, 1) == TR_RUNNING);
    EXPECT(tr_advance(planner, 9) == TR_OUT_OF_ORDER && tr_add_truck(planner, &TRUCK) == TR_OUT_OF_ORDER);
    int64_t cost;
    EXPECT(tr_finish(planner) == TR_OK && tr_verify(planner, &cost) == TR_OK && cost == 18);
}

static uint16_t first_truck(tr_planner *planner) {
    tr_entry entry;
    EXPECT(tr_plan_entry(planner, tr_plan_length(planner), &entry) == TR_BAD_ARGUMENT);
    EXPECT(tr_plan_entry(planner, 0, NULL) == TR_BAD_ARGUMENT && tr_plan_entry(planner, 0, &entry) == TR_OK);
    return entry.number;
}

int main(void) {
    tr_planner *planner = build();
    int64_t cost;
    EXPECT(tr_verify(planner, &cost) == TR_INVALID_PLAN);
    search(planner);
    EXPECT(first_truck(planner) == 1);

    EXPECT(tr_report(planner, &(tr_event){.type = 99}) == TR_BAD_ARGUMENT && tr_withdraw(planner) == TR_OUT_OF_ORDER);
    EXPECT(tr_report(planner, &(tr_event){.type = TR_DOWN, .number = 3}) == TR_NO_SUCH_TRUCK);
    EXPECT(tr_report(planner, &(tr_event){.type = TR_CANCELLED, .place = 7}) == TR_NOT_DUE);
    EXPECT(tr_report(planner, &(tr_event){.type = TR_LATE, .number = 1, .time = -1}) == TR_BAD_EVENT);
    EXPECT(tr_report(planner, &(tr_event){.type = TR_DELIVERED, .place = 1}) == TR_OK);
    EXPECT(tr_start(planner, &SETTINGS) == TR_OUT_OF_ORDER && tr_advance(planner, 1) == TR_TOO_EARLY);
    EXPECT(tr_withdraw(planner) == TR_OK && tr_report(planner, &(tr_event){.type = TR_DOWN, .number = 1}) == TR_OK);
    EXPECT(tr_advance(planner, 1) == TR_OK && tr_advance(planner, 0) == TR_BAD_ARGUMENT);
    search(planner);
    EXPECT(first_truck(planner) == 2);

    // The trucks keep their names, although the first has left the fleet.
    EXPECT(tr_report(planner, &(tr_event){.type = TR_DOWN, .number = 2}) == TR_OK);
    EXPECT(tr_report(planner, &(tr_event){.type = TR_BACK, .number = 1}) == TR_OK);
    EXPECT(tr_report(planner, &(tr_event){.type = TR_AS_PLANNED}) == TR_NO_ROOM && tr_advance(planner, 2) == TR_OK);
    search(planner);
    EXPECT(first_truck(planner) == 1 && memory[tr_memory_needed(&CAPACITY) / 8] == 77);
    finish(0);
}

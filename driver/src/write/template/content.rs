//! What the template says. The places are made up.

pub(super) struct Table {
    pub name: &'static str,
    pub columns: &'static [Column],
}

pub(super) struct Column {
    pub heading: &'static str,
    pub kind: Kind,
    pub needed: bool,
    /// A cell for each row, between bars.
    pub examples: &'static str,
    pub note: &'static str,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Text,
    Number,
    Choice(&'static [&'static str]),
}

use Kind::{Choice, Number, Text};

const YES_OR_NO: Kind = Choice(&["yes", "no"]);

const fn needed(heading: &'static str, kind: Kind, examples: &'static str, note: &'static str) -> Column {
    Column { heading, kind, needed: true, examples, note }
}

const fn optional(heading: &'static str, kind: Kind, examples: &'static str, note: &'static str) -> Column {
    Column { heading, kind, needed: false, examples, note }
}

pub(super) const HELP: [(&str, &str); 6] = [
    ("Once", "Put your own stations and trucks in place of the examples on the sheets stations and fleet."),
    (
        "Each day",
        "Put the day's orders on the sheet orders, save, and run: tankroute solve day.xlsx -o plan.html",
    ),
    (
        "Tank levels",
        "To have the orders chosen, fill the sheet tanks, and sales if you have them, and add --date 2027-03-02.",
    ),
    ("Columns", "Those with a dark heading are needed. Leave the others blank, or delete them."),
    (
        "Units",
        "Litres, kilometres and minutes. For gallons, add (gal) to a heading; --units us prints them too.",
    ),
    (
        "Options",
        "Time at the depot, speed and drivers' hours go on the command line, as in --loading-minutes 25 \
         --speed-kmh 50 --drivers-hours eu. Add --save-settings to keep them. tankroute solve --help lists them all.",
    ),
];

pub(super) const TABLES: [Table; 5] = [
    Table { name: "orders", columns: ORDERS },
    Table { name: "stations", columns: STATIONS },
    Table { name: "fleet", columns: FLEET },
    Table { name: "tanks", columns: TANKS },
    Table { name: "sales", columns: SALES },
];

const ORDERS: &[Column] = &[
    needed(
        "id",
        Text,
        "S1|S1|S2|S2|S3|S3|S4|S5|S5",
        "The station, as in the sheet stations. A row for each product or tank.",
    ),
    needed(
        "product",
        Text,
        "diesel|petrol|diesel|diesel|diesel|kerosene|petrol|diesel|petrol",
        "Any name, spelt the same way each time. It decides the colour on the load sheets.",
    ),
    needed(
        "litres",
        Number,
        "12000|6000|5000|3000|4000|2000|5000-7000|9000|4000",
        "The quantity. A range such as 5000-7000 asks for at least the first and as much as fits up to the second.",
    ),
    optional("tank", Text, "||1|2|||||", "The station's tank, where it has several for one product."),
    optional(
        "order_number",
        Text,
        "A-1041|A-1041|A-1042|A-1042|A-1043|A-1043|A-1044|A-1045|A-1045",
        "Your own reference. It is printed on the load sheet.",
    ),
    optional(
        "date",
        Text,
        "",
        "The day of delivery, as year-month-day, for the load sheets. With several, --date picks one.",
    ),
    optional(
        "value",
        Number,
        "",
        "For an order that can wait: the most that its delivery may add to the cost. Blank is a firm order.",
    ),
    optional(
        "notes",
        Text,
        "||||Ring the bell at the side gate",
        "For the driver. It is printed. One that seems to bear on the plan draws a question.",
    ),
];

const STATIONS: &[Column] = &[
    needed(
        "id",
        Text,
        "depot|S1|S2|S3|S4|S5|S6",
        "A short code, different for each row. The row whose id is depot is where trucks load.",
    ),
    optional(
        "name",
        Text,
        "River Terminal|Ring Road|Castle Gate|Hill Farm|Harbour|Mill Cross|Old Bridge",
        "Shown on the map and the load sheets.",
    ),
    optional(
        "address",
        Text,
        "Dock Road|14 Ring Road|2 Castle Street|Hill Lane|The Quay|Mill Road|Bridge Street",
        "Printed on the load sheets. It is not looked up: lat and lon give the position.",
    ),
    needed(
        "lat",
        Number,
        "52.267|52.641|52.654|52.545|52.338|52.512|52.355",
        "Latitude in decimal degrees. South is negative.",
    ),
    needed(
        "lon",
        Number,
        "-7.035|-7.231|-7.256|-7.391|-6.462|-6.559|-7.704",
        "Longitude in decimal degrees. West is negative.",
    ),
    optional(
        "window",
        Text,
        "|06:00-12:00|06:00-10:00||08:00-17:00|07:00-15:00",
        "When a delivery, or a loading at a terminal, may begin, as 06:00-12:00. Blank is any time.",
    ),
    optional(
        "service_minutes",
        Number,
        "|10|15|15|10|10|10",
        "Time at the stop, besides pumping. Blank is 15.",
    ),
    optional("priority", Number, "|1", "When not all can be served, higher numbers come first. Blank is 0."),
    optional(
        "trucks",
        Text,
        "||rigid|rigid",
        "The trucks that may enter, by id, with / between them. Blank lets all in.",
    ),
    optional(
        "split",
        YES_OR_NO,
        "",
        "yes lets an order come in several visits, as one larger than any truck must.",
    ),
    optional(
        "type",
        Choice(&["station", "terminal", "yard"]),
        "",
        "terminal marks a further place to load, and yard a place to park. Blank is a station.",
    ),
    optional(
        "allocation",
        Text,
        "",
        "At a terminal: the most that may be lifted today, as diesel:60000/petrol:30000.",
    ),
    optional("prices", Text, "", "At a terminal: the price of a litre, as diesel:1.21/petrol:1.34."),
];

const FLEET: &[Column] = &[
    needed(
        "id",
        Text,
        "artic|rigid",
        "A name or a number plate. A second row with the same one is another shift on that tanker.",
    ),
    optional("count", Number, "1|1", "How many trucks are like this one. Blank is 1."),
    optional("driver", Text, "Driver One|Driver Two", "Printed on the load sheets."),
    needed(
        "compartments",
        Text,
        "7600/7600/7000/6000/5000|5000/5000/4000/3000/2000",
        "Their sizes in litres from front to back, with / between them. 2000:kerosene reserves one for a product.",
    ),
    optional(
        "metered",
        YES_OR_NO,
        "no|yes",
        "no if a compartment must be emptied whole into one tank. Blank is yes.",
    ),
    optional("max_trips", Number, "3|3", "How many loads it may take out in a day. Blank is as many as fit."),
    optional("shift_start", Text, "05:00|05:30", "The earliest that the truck may start."),
    optional("shift_end", Text, "16:00|17:00", "The latest that it may be back."),
    optional(
        "break_after_minutes",
        Number,
        "270|270",
        "The most driving without a break. Blank is no breaks.",
    ),
    optional(
        "break_after_work_minutes",
        Number,
        "360|360",
        "The most time of any sort without a break. Blank is no limit.",
    ),
    optional("break_minutes", Number, "45|45", "How long a break lasts."),
    optional(
        "max_driving_minutes",
        Number,
        "540|540",
        "The most driving in the whole day. Blank is no limit.",
    ),
    optional("pump_rate", Number, "900|600", "Litres a minute when delivering. Blank is 800."),
    optional(
        "weight_t",
        Number,
        "44|26",
        "Its laden weight in tonnes, for --roads. Blank is 40. The largest of each size counts for all trucks.",
    ),
    optional("height_m", Number, "3.8|3.4", "Its height in metres, for --roads. Blank is 4."),
    optional("width_m", Number, "", "Its width in metres. Blank is 2.55."),
    optional("length_m", Number, "16.5|10", "Its length in metres. Blank is 16.5."),
    optional("fixed_cost", Number, "120|90", "What it costs to use the truck at all that day. Blank is 0."),
    optional("distance_cost", Number, "1.45|1.1", "What a kilometre costs. Blank is 1."),
    optional("hour_cost", Number, "24|22", "What an hour of work costs, with waits and breaks. Blank is 0."),
    optional(
        "home",
        Text,
        "",
        "The id of the depot or yard where its day begins and ends. Blank is the depot.",
    ),
    optional(
        "loads_at",
        Text,
        "",
        "The ids of the depots where it may load, with / between them. Blank is its home.",
    ),
];

const TANKS: &[Column] = &[
    needed(
        "id",
        Text,
        "",
        "The station, as in the sheet stations. A row for each tank. Without rows, only the orders are planned.",
    ),
    optional("tank", Text, "", "The tank's name or number. It is needed where a product has several."),
    needed("product", Text, "", "As in the sheet orders."),
    needed("capacity", Number, "", "The tank's size in litres, such as 30000."),
    needed("level", Number, "", "The litres in it, such as 12400. A column ullage may stand in its place."),
    optional(
        "read_at",
        Text,
        "",
        "When the gauge was read, as 2027-03-02 04:00. Blank in all rows is the start of work.",
    ),
    optional("safe_fill", Number, "", "The most that it may hold, in litres or as 90%. Blank is 95%."),
    optional("dead_stock", Number, "", "What the pumps cannot reach, in litres or as 3%. Blank is 5%."),
    optional(
        "daily_sales",
        Number,
        "",
        "What it sells in a day. It is needed where the sheet sales has nothing for it.",
    ),
];

const SALES: &[Column] = &[
    needed("id", Text, "", "The station. Four weeks of rows give a good forecast."),
    needed("tank", Text, "", "The tank, as in the sheet tanks. A column product may stand in its place."),
    needed("time", Text, "", "When the hour or the day begins, as 2027-03-01 14:00 or 2027-03-01."),
    needed("litres", Number, "", "What was sold in it. For a gauge's readings, head this column level."),
];

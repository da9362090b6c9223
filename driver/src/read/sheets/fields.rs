//! The fields of each table, and the headings that stand for them.

use super::shapes::Shape;
use super::vocabulary::*;
use crate::read::grid::units::Measure::{self, *};
use crate::read::grid::words::position;

#[derive(Debug, Clone, Copy)]
pub(super) struct Field {
    pub key: &'static str,
    pub measure: Measure,
    /// Folded headings, the likeliest first. The key itself goes before them all.
    synonyms: &'static str,
    /// Headings that may mean something else, and count only above cells of this shape.
    hints: &'static str,
    pub shape: Shape,
    /// A heading that no list has may still suit: if it has a word of each part of one cue, and none of the `vetoes`.
    pub cues: &'static [&'static [&'static str]],
    pub vetoes: &'static [&'static str],
    /// What the cells must look like under such a heading.
    pub cued_shape: Shape,
    /// Hints that count only where no cue does.
    last_resorts: &'static str,
}

/// On what ground a heading is taken for a field, the firmest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Trust {
    Synonym,
    Hint,
    Cue,
    LastResort,
}

/// With the heading's place in its list.
pub(super) type Rank = (Trust, usize);

const fn field(key: &'static str, measure: Measure, synonyms: &'static str) -> Field {
    let (shape, cued_shape) = (Shape::Numbers, Shape::Anything);
    Field { key, measure, synonyms, hints: "", shape, cues: &[], vetoes: &[], cued_shape, last_resorts: "" }
}

/// A field that only its hints name. Its key is one of them, unless it is left out there.
const fn hinted(key: &'static str, shape: Shape, hints: &'static str) -> Field {
    field(key, Text, "").or(shape, hints)
}

impl Field {
    const fn or(self, shape: Shape, hints: &'static str) -> Self {
        Self { hints, shape, ..self }
    }

    const fn cued(
        self,
        cued_shape: Shape,
        cues: &'static [&'static [&'static str]],
        vetoes: &'static [&'static str],
    ) -> Self {
        Self { cued_shape, cues, vetoes, ..self }
    }

    const fn at_last(self, last_resorts: &'static str) -> Self {
        Self { last_resorts, ..self }
    }

    /// How well a folded heading suits this field; less is better.
    pub fn rank(&self, folded: &str) -> Option<Rank> {
        let is_key = self.key.bytes().filter(|&byte| byte != b'_').eq(folded.bytes());
        let in_list = |trust, list| {
            Some((trust, if is_key { 0 } else { 1 + position(folded, list)? }))
                .filter(|_| position(folded, list).is_some())
        };
        (in_list(Trust::Hint, self.hints).or(in_list(Trust::LastResort, self.last_resorts)))
            .or(is_key.then_some((Trust::Synonym, 0)))
            .or(in_list(Trust::Synonym, self.synonyms))
    }
}

/// A heading that suits two fields goes to the earlier one, unless that has a better heading.
pub(super) const STATION: &[Field] = &[
    // Where fuel is delivered goes before who pays for it.
    field(
        "id",
        Text,
        "shipto shiptocode shiptoid shiptono shiptonumber shiptoparty warenempfanger warenempfaenger destinatariomerci \
         receptionnaire stationid siteid idimpianto idstation idestacion ideess stationcode sitecode stationno stationnr \
         stationnumber siteno sitenumber codiceimpianto codestation stationsnummer stationsnr tankstellenid identifiant",
    )
    .or(Shape::Anything, "storeno locationid")
    .cued(
        Shape::Anything,
        &[&[PARTY, NUMBER]], &["order* po phone tel* post* zip vat tax sold sell bill invoice group manager type venta gate door"])
    .at_last(
        "code codice codigo account station site store customer impianto stazione cliente client tankstelle kunde \
         estacion klant debitor stacja posto number nummer numero no nr ref stationname sitename name nome nom nombre \
         naam nazwa",
    ),
    hinted(
        "name",
        Shape::Anything,
        "name stationname sitename shiptoname customername nomeimpianto nome nom nombre name1 storename naam nazwa navn \
         namn bezeichnung denominazione ragionesociale raisonsociale razonsocial razaosocial intitule rotulo enseigne",
    )
    .cued(Shape::Anything, &[&[PARTY, "*name nom nome nombre *naam nazwa intitule"]], &["manager contact sold bill"])
    .at_last("station site customer impianto stazione puntovendita cliente client tankstelle kunde estacion klant"),
    field("lat", Degrees, "latitude latitudine latitud breite breitengrad gpslat")
        .or(Shape::Angles, "breddegrad")
        .cued(Shape::Angles, &[&["lat latitud* *breite breiten* breedte* szerokosc"]], &["max* last"]),
    field("lon", Degrees, "longitude lng long longitudine longitud lange laenge langengrad laengengrad gpslon")
        .or(Shape::Angles, "lengdegrad")
        .cued(Shape::Angles, &[&["lon lng long longitud* *lange langen* lengte* dlugosc"]], &["max* last"]),
    field("position", Text, "").or(Shape::Positions, "position gps coordinates latlon latlong"),
    field("x", Length, "easting xcoord coordx"),
    field("y", Length, "northing ycoord coordy"),
    field(
        "open",
        Clock,
        "opens opening opentime openingtime openfrom windowstart windowopen windowfrom earliest from apertura \
         dalle ouverture offnung oeffnung von desde",
    )
    .or(
        Shape::Clocks,
        "deliverfrom deliveryfrom notbefore after start timefrom anlieferungvon horaapertura dostawaod venstervan earliesttime earliestdelivery heuredebut debut \
         apartirde ab fruhestens lieferungab anlieferungab orainizio horainicio van vanaf od venstertijdvan leveringvanaf apner abertura",
    )
    .cued(Shape::Times, &[&[BEGINNING]], &[OTHER_TIME, ENDING]),
    field(
        "close",
        Clock,
        "closes closing closetime closingtime openuntil windowend windowclose windowto latest until to chiusura \
         alle fermeture schliessung bis cierre hasta",
    )
    .or(
        Shape::Clocks,
        "deliverby deliveryby deliverto notafter before deadline end timeto deliveryto horacierre dostawado venstertot latesttime latestdelivery heurefin fin \
         avant spatestens lieferungbis anlieferungbis entro orafine horafin tot ate venstertijdtot leveringtot stenger fecho",
    )
    .cued(Shape::Times, &[&[ENDING]], &[OTHER_TIME]),
    field("window", Text, "windows timewindow deliverywindow openinghours hours orario horaires zeitfenster horario").or(
        Shape::Spans,
        "when timeslot slot deliveryslot deliveryhours creneau plagehoraire lieferfenster lieferzeit anlieferzeit offnungszeiten \
         fasciaoraria franjahoraria ventana janela tijdvenster venstertijd openingstijden okno godziny \
         horairesdelivraison horairesdouverture orariomattina",
    )
    .cued(Shape::Spans, &[&[HOURS]], &[OTHER_TIME]),
    hinted("further_window", Shape::Spans, "furtherwindow window2 secondwindow orariopomeriggio"),
    hinted("further_open", Shape::Times, "furtheropen secondwindowfrom window2from open2 opens2 from2 apertura2 dalle2 ouverture2 von2 desde2"),
    hinted("further_close", Shape::Times, "furtherclose secondwindowto window2to close2 closes2 to2 chiusura2 alle2 fermeture2 bis2 cierre2 hasta2"),
    field(
        "service_minutes",
        Minutes,
        "service servicetime stoptime stopminutes unloading unloadingtime unloadtime servizio sosta \
         tempsdeservice standzeit servicezeit servicio",
    )
    .or(Shape::Numbers, "unload dwell dwelltime onsite timeonsite entladezeit depotage scarico descarga lostijd"),
    field("priority", Count, "prio priorita priorite prioritat prioritaet prioridad")
        .or(Shape::Numbers, "prioriteit priorytet prioridade"),
    field("value", Money, "worth"),
    field(
        "trucks",
        Text,
        "allowedtrucks trucksallowed vehicles allowedvehicles trucktypes mezzi camions fahrzeuge camiones vehiculos",
    )
    .or(Shape::Anything, "vehiclesallowed toegestanevoertuigen")
    .cued(Shape::Words, &[&["equipment", "allow* permit*"], &[VEHICLE, "access allow* permit* authori* approved suitable zulassig* zugelassen* erlaubt* autori* ammess* admi* toegest*"]], &["not non no nicht"]),
    field("largest_truck", Text, "").cued(Shape::Words, &[&[VEHICLE, MOST]], &["height length weight width"]),
    field("visit", Text, ""),
    hinted("split", Shape::Flags, "split splitok splitallowed"),
    hinted("type", Shape::Roles, "type kind role sitetype locationtype tipo typ art soort")
        .cued(Shape::Roles, &[&["*type *typ tipo kind categor* kategorie *art soort class* role rodzaj"]], &[]),
    field("loading_minutes", Minutes, "").or(Shape::Numbers, "loading loadingtime ladezeit"),
    hinted("products", Shape::Anything, "products"),
    hinted("address", Shape::Anything, "address street adresse strasse anschrift indirizzo direccion adres endereco morada"),
    NOTES,
    STATUS,
    AVAILABLE,
    CANCELLED,
];

const NOTES: Field = hinted(
    "notes",
    Shape::Anything,
    "notes note comments comment remarks remark instructions bemerkung bemerkungen hinweis remarque remarques \
     commentaire observations observaciones notas opmerking opmerkingen uwagi observacoes obs",
)
.cued(Shape::Words, &[&[REMARK]], &[NUMBER]);
const STATUS: Field = hinted(
    "status",
    Shape::States,
    "status orderstatus availability state statut etat stato estado situacao stan",
)
.cued(
    Shape::Words,
    &[&[STATE], &["rejection absagegrund"]],
    &["pay* invoice* billing zahlung* factur* fattur* vat tax ignition gps date datum"],
);
const AVAILABLE: Field = hinted(
    "available",
    Shape::Flags,
    "available active inservice confirmed verfugbar einsatzbereit aktiv disponible dispo actif disponibile attivo \
     activo beschikbaar actief dostepny disponivel ativo",
);
const CANCELLED: Field = hinted(
    "cancelled",
    Shape::Flags,
    "cancelled canceled deleted outofservice vor offroad inactive storniert storno annule annulee annullato \
     anulado cancelado geannuleerd anulowane",
)
.cued(
    Shape::Flags,
    &[
        &["blocked hold onhold *gesperrt *sperre geblokkeerd bloque bloqueado bloccato cancel* suspended"],
        &["on credit", "stop"],
    ],
    &["not no"],
);
const DATE: Field = hinted(
    "date",
    Shape::Dates,
    "deliverydate deldate reqdate leveransdatum duedate requesteddate shipdate lieferdatum liefertermin datedelivraison datelivraison dataconsegna \
     datadiconsegna fechaentrega fechadeentrega leverdatum datadostawy dataentrega datadeentrega",
)
.cued(Shape::WrittenDates, &[&[DELIVERY]], &["last prev* letzt* dern* ultim* payment invoice created earliest latest from until start end"])
.at_last("date datum data fecha day");
const UNIT: Field = field("unit", Text, "").or(Shape::Units, "unit");

/// What orders have besides the station's fields. Those of the long layout come first.
pub(super) const ORDER: &[Field] = &[
    field(
        "product",
        Text,
        "fuel grade fueltype productname productid productcode prodotto carburante produit carburant produkt \
         kraftstoff sorte producto combustible commodity item article artikel",
    )
    .or(Shape::Fuels, "material description produto combustivel paliwo towar brandstof"),
    field(
        "litres",
        Volume,
        "liters litre liter quantity qty volume amount ordered order orderquantity litri quantita quantite menge \
         litros cantidad l",
    )
    .or(Shape::Numbers, "orderqty qtyordered orderedqty bestellmenge auftragsmenge qtde volym qte qta quantidade aantal hoeveelheid ilosc litry gallons gal m3"),
    field("min", Volume, "minimum minlitres minliters minquantity minqty minimo mindestmenge mindelivery mindrop"),
    field("max", Volume, "maximum maxlitres maxliters maxquantity maxqty massimo maximo hochstmenge maxdelivery maxdrop"),
    hinted("tank", Shape::Labels, "tank tankno tanknr tanknumber tankid cuve serbatoio tanque zbiornik"),
    hinted(
        "order_number",
        Shape::Anything,
        "ordernumber orderno ordernr orderid orderref po ponumber ticket auftrag auftragsnr auftragsnummer \
         bestellnr bestellnummer ncommande nocommande numerocommande nordine numeroordine ordine npedido nopedido \
         pedido ordernummer nrzamowienia docket verkaufsbeleg salesdocument salesorder",
    )
    .cued(Shape::Anything, &[&[DOCUMENT, NUMBER]], &["line regel* customer klant* type"]),
    // Only `--column` gives this one, since a column of that name may also be of another day.
    field("delivered", Volume, "").or(Shape::Nothing, "delivered"),
    DATE,
    UNIT,
];

pub(super) const FLEET: &[Field] = &[
    field(
        "id",
        Text,
        "truckid vehicleid truckno trucknumber vehicleno truck vehicle tanker mezzo autobotte camion vehicule fahrzeug lkw vehiculo \
         registration plate targa kennzeichen matricula",
    )
    .or(Shape::Anything, "reg regno rego fleetno numberplate licenseplate immatriculation immat kenteken placa nrrej pojazd wagen automezzo tractor viatura spz tkw")
    .cued(
        Shape::Anything,
        &[&[VEHICLE, "id no nr nbr number code *nummer *nr name"], &["unit fleet parc asset", NUMBER], &["reg regn* registration rego immat* *kennzeichen plate plaque rejestr*"]], &["date expir* trailer citerne first", VEHICLES])
    .at_last("unit trailer citerne name trucktype vehicletype type kind tipo typ nome nom"),
    hinted("type", Shape::Anything, "type trucktype vehicletype kind class category tipo typ fahrzeugtyp categorie gabarit soort")
        .cued(Shape::Words, &[&["*type *typ tipo *art config* class"]], &["make merk marke model fuel engine meter pump"]),
    field("count", Count, "numberoftrucks quantity qty trucks number units numero quantita nombre anzahl cantidad").or(Shape::Numbers, "unidades unita")
        .cued(Shape::Numbers, &[&["n no nr nb num number numero nombre anzahl qty many", VEHICLES], &["n no nr nb number numero nombre anzahl qty quantity", "avail* dispon* verfugbar* owned"]], &[]),
    field(
        "compartments",
        Volume,
        "compartment compartmentsizes compartmentcapacities scomparti compartimenti compartiments kammern \
         compartimentos",
    )
    .or(Shape::Anything, "pots potsizes compartimenten compartimentacao komory rom fack")
    .cued(Shape::Sizes, &[&[COMPARTMENT]], &["1 2 3 4 5 6 7 8 9 10 11 12 a b c d e f total*"]),
    field("capacity", Volume, "totalcapacity maxvolume capacita capacite kapazitat kapazitaet capacidad")
        .or(Shape::Numbers, "capacidade")
        .cued(Shape::Numbers, &[&["capacit* capacid* *volumen volume inhoud pojemnosc *kapazitat"]], &["1 2 3 4 5 6 7 8 9 fuel tank pump engine"]),
    field("payload_kg", Weight, "payload maxpayload maxweight weightlimit portata chargeutile nutzlast cargautil")
        .cued(Shape::Numbers, &[&["payload *nutzlast nyttolast laadvermogen ladownosc portata"]], &[]),
    field("metered", Text, "meter hasmeter flowmeter contalitri contatore compteur zahler zaehler contador")
        .or(Shape::Flags, "volucompteur messanlage caudalimetro medidor licznik teller"),
    field("min_fill", Share, "minimumfill"),
    field("max_stops", Count, "maximumstops stops stopspertrip fermate arrets stopps paradas")
        .or(Shape::Numbers, "drops maxdrops dropsperload"),
    field("max_trips", Count, "maximumtrips trips tripsperday viaggi voyages tournees touren fahrten viajes").or(
        Shape::Numbers,
        "loads maxloads loadsperday runs tours nbtours rotations nbrotations maxtouren maxviaggi maxviajes ritten kursy viagens \
         tourenprotag toursparjour viaggialgiorno viajespordia rittenperdag kursydziennie loadsday viagensdia",
    )
    .cued(Shape::Numbers, &[&["trips loads runs viaggi voyages tournees tours rotations touren fahrten viajes ritten", "max* day shift jour giorno tag dia"]], &["ytd mtd last avg average done"]),
    field("shift_start", Clock, "shiftfrom shiftbegin starttime start from inizioturno inizio debut beginn inicio")
        .or(Shape::Clocks, "availablefrom onduty debutdeservice inicioturno begindienst signon prisedeservice heuredebut schichtbeginn dienstbeginn von dalle desde horainicio van od \
             begintijd iniciodajornada debutduquart")
        .cued(Shape::Times, &[&[BEGINNING]], &[OTHER_TIME, ENDING]),
    field("shift_end", Clock, "shiftto shiftuntil endtime end finish to until fineturno fine fin ende")
        .or(Shape::Clocks, "availableto availableuntil finishtime offduty finturno eindedienst signoff findeservice heurefin schichtende dienstende bis alle hasta horafin fim einde tot \
             eindtijd fimdajornada finduquart")
        .cued(Shape::Times, &[&[ENDING]], &[OTHER_TIME]),
    field("shift", Text, "turno schicht poste").or(Shape::Spans, "hours workinghours horaires orario horario arbeitszeit arbetstid dienst zmiana")
        .cued(Shape::Spans, &[&[HOURS], &["shift* schicht* turno dienst* roster"]], &[OTHER_TIME]),
    field("max_minutes", Minutes, "maximumminutes maxduration maxtime workingtime maxworkingtime"),
    field("break_after_minutes", Minutes, "breakafter"),
    field("break_after_work_minutes", Minutes, "breakafterwork"),
    field("break_minutes", Minutes, "breaklength"),
    field("max_driving_minutes", Minutes, "maxdriving maxdrivingtime"),
    field("pump_rate", Flow, "pump flowrate pumpspeed debit pumpleistung caudal"),
    field("fixed_cost", Money, "costperday daycost dailycost costofisso coutfixe fixkosten costefijo costofijo"),
    field("distance_cost", Price, "costperkm costpermile costkm kmcost costokm coutkm kostenprokm costeporkm"),
    field("hour_cost", Wage, "").or(Shape::Numbers, "costperhour hourlycost hourlyrate stundensatz couthoraire costoorario costehora"),
    field("overtime_after_minutes", Minutes, "overtimeafter"),
    field("overtime_cost", Wage, ""),
    hinted("home", Shape::Anything, "home homedepot base yard depot standort deposito"),
    // These four are read as text, since their cells may be in any of several units.
    field("weight_t", Text, "").or(Shape::Numbers, "gvw gvm gvwr gtw grossweight ladenweight ptac ptra gesamtgewicht zgg"),
    field("height_m", Text, "").or(Shape::Numbers, "height hohe hauteur altezza altura hoogte"),
    field("width_m", Text, "").or(Shape::Numbers, "width breite largeur larghezza anchura breedte"),
    field("length_m", Text, "").or(Shape::Numbers, "length lange longueur lunghezza lengte"),
    field("loads_at", Text, ""),
    field("vehicle", Text, ""),
    hinted("driver", Shape::Anything, "driver fahrer chauffeur conducteur autista conductor kierowca motorista forare")
        .cued(Shape::Words, &[&["driver *fahrer chauffeur", "*name default regular usual stamm* vaste nom"]], &[]),
    NOTES,
    STATUS,
    AVAILABLE,
    CANCELLED,
    DATE.cued(Shape::Anything, &[], &[]),
    UNIT,
];

const TANK: Field = field(
    "tank",
    Text,
    "tankno tanknr tanknum tanknumber tankid tankname cuve nocuve serbatoio tanque zbiornik",
);
const DAY: &str = "date day datum data fecha dia jour tag";
const TIME: &str = "time uhrzeit zeit heure ora hora tijd godzina";

/// Levels, safe fills and dead stocks are read as text, since each may be a volume or a share of the capacity.
pub(super) const TANKS: &[Field] = &[
    STATION[0],
    TANK,
    ORDER[0],
    field(
        "capacity",
        Volume,
        "tankcapacity size tanksize fullvolume nominalcapacity grosscapacity kapazitat fassungsvermogen tankgrosse capacite \
         capacita capacidad capacidade inhoud pojemnosc",
    ),
    hinted(
        "level",
        Shape::Numbers,
        "level volume stock inventory currentlevel currentvolume currentstock fuellevel fuelvolume productvolume productlevel \
         grossvolume tanklevel contents onhand reading dip litres liters gallons bestand fullstand tankinhalt niveau livello \
         giacenza nivel existencias estoque voorraad full fill percentfull",
    ),
    field("ullage", Volume, "room freespace freiraum leerraum creux"),
    field("safe_fill", Text, "safefilllevel sfl maxfill maxlevel swc safeworkingcapacity workingcapacity"),
    field(
        "dead_stock",
        Text,
        "deadstock heel unpumpable unusable minlevel minimumlevel totbestand stockmort",
    ),
    field(
        "daily_sales",
        Volume,
        "salesperday avgdailysales averagedailysales dailyusage avgdailyusage dailythroughput tagesabsatz",
    ),
    field(
        "read_at",
        Text,
        "timestamp datetime readingtime readtime lastreading lastread lastupdate measuredat zeitpunkt",
    ),
    hinted("read_on", Shape::Anything, DAY).cued(Shape::Dates, &[&["read*", "date"]], &[]),
    hinted("time", Shape::Anything, TIME),
    STATUS,
    AVAILABLE,
    UNIT,
];

pub(super) const SALES: &[Field] = &[
    STATION[0],
    TANK,
    ORDER[0],
    field("time", Text, "timestamp datetime readat zeitpunkt periodstart").or(Shape::Anything, TIME),
    hinted("date", Shape::Anything, DAY).cued(Shape::Dates, &[&["sale* business trading trans* read*", "date day"]], &[]),
    field("hour", Text, "hourofday stunde"),
    field(
        "litres",
        Volume,
        "liters litre liter litressold literssold volumesold salesvolume quantity qty litri quantita quantite menge absatz \
         litros cantidad erogato",
    )
    .or(Shape::Numbers, "sold sales volume gallons throughput dispensed"),
    field("level", Volume, "stock inventory bestand fullstand niveau livello giacenza nivel"),
    UNIT,
];

pub(super) fn order_fields() -> Vec<&'static Field> {
    STATION.iter().chain(ORDER).collect()
}

pub(super) fn all() -> impl Iterator<Item = &'static Field> {
    STATION.iter().chain(ORDER).chain(FLEET)
}

/// Each field that `--column` and `--means` can name.
pub(super) fn nameable() -> impl Iterator<Item = &'static Field> {
    all().chain(TANKS).chain(SALES)
}

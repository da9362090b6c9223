//! The fields of each table, and the headings that stand for them.

use super::shapes::Shape;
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
}

const fn field(key: &'static str, measure: Measure, synonyms: &'static str) -> Field {
    Field { key, measure, synonyms, hints: "", shape: Shape::Numbers }
}

/// A field that only its hints name. Its key is one of them, unless it is left out there.
const fn hinted(key: &'static str, shape: Shape, hints: &'static str) -> Field {
    field(key, Text, "").or(shape, hints)
}

impl Field {
    const fn or(self, shape: Shape, hints: &'static str) -> Self {
        Self { hints, shape, ..self }
    }

    /// How well a folded heading suits this field; less is better. Also whether it is only a hint.
    pub fn rank(&self, folded: &str) -> Option<(usize, bool)> {
        let is_key = self.key.bytes().filter(|&byte| byte != b'_').eq(folded.bytes());
        match position(folded, self.hints) {
            Some(index) => Some((if is_key { 0 } else { 1000 + index }, true)),
            None if is_key => Some((0, false)),
            None => Some((position(folded, self.synonyms)? + 1, false)),
        }
    }
}

/// A heading that suits two fields goes to the earlier one, unless that has a better heading.
pub(super) const STATION: &[Field] = &[
    field(
        "id",
        Text,
        "stationid siteid customerid idimpianto idstation idestacion ideess stationcode sitecode customercode \
         stationno stationnr stationnumber siteno sitenumber customerno customernumber codiceimpianto \
         codicecliente codestation codeclient kundennummer kundennr stationsnummer stationsnr tankstellenid \
         identifiant code codice codigo station site customer impianto stazione cliente client tankstelle kunde \
         estacion account number nummer numero no nr ref stationname sitename name nome nom nombre",
    )
    .or(Shape::Anything, "shipto store storeno accountno kdnr klantnummer klantnr klant stacja posto naam nazwa"),
    field(
        "name",
        Text,
        "stationname sitename customername nomeimpianto nome nom nombre bezeichnung denominazione ragionesociale \
         rotulo enseigne station site customer impianto stazione cliente client tankstelle kunde estacion",
    )
    .or(Shape::Anything, "storename raisonsociale razonsocial razaosocial naam nazwa navn namn"),
    field("lat", Degrees, "latitude latitudine latitud breite breitengrad gpslat")
        .or(Shape::Angles, "latitudewgs84 breedtegraad szerokosc szerokoscgeogr szerokoscgeograficzna breddegrad"),
    field("lon", Degrees, "longitude lng long longitudine longitud lange laenge langengrad laengengrad gpslon")
        .or(Shape::Angles, "longitudewgs84 longitudwgs84 gpslong gpslng lengtegraad dlugosc dlugoscgeogr dlugoscgeograficzna lengdegrad"),
    field("position", Text, "").or(Shape::Positions, "position"),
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
    ),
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
    ),
    field("window", Text, "windows timewindow deliverywindow openinghours hours orario horaires zeitfenster horario").or(
        Shape::Spans,
        "timeslot slot deliveryslot deliveryhours creneau plagehoraire lieferfenster lieferzeit anlieferzeit offnungszeiten \
         fasciaoraria franjahoraria ventana janela tijdvenster venstertijd openingstijden okno godziny \
         horairesdelivraison horairesdouverture orariomattina",
    ),
    hinted("further_window", Shape::Spans, "furtherwindow window2 secondwindow orariopomeriggio"),
    field(
        "service_minutes",
        Minutes,
        "service servicetime stoptime stopminutes unloading unloadingtime unloadtime servizio sosta \
         tempsdeservice standzeit servicezeit servicio",
    )
    .or(Shape::Numbers, "unload dwell dwelltime onsite timeonsite entladezeit depotage scarico descarga lostijd"),
    field("priority", Count, "prio priorita priorite prioritat prioritaet prioridad")
        .or(Shape::Numbers, "prioriteit priorytet prioridade"),
    field(
        "trucks",
        Text,
        "allowedtrucks trucksallowed vehicles allowedvehicles trucktypes mezzi camions fahrzeuge camiones vehiculos",
    )
    .or(Shape::Anything, "vehiclesallowed toegestanevoertuigen"),
    field("visit", Text, ""),
    hinted("split", Shape::Flags, "split splitok splitallowed"),
    hinted("type", Shape::Roles, "type kind role sitetype locationtype tipo typ art soort"),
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
);
const STATUS: Field =
    hinted("status", Shape::States, "status orderstatus state statut etat stato estado situacao stan");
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
);
const DATE: Field = hinted(
    "date",
    Shape::Dates,
    "deliverydate deldate reqdate leveransdatum duedate requesteddate shipdate lieferdatum liefertermin datedelivraison datelivraison dataconsegna \
     datadiconsegna fechaentrega fechadeentrega leverdatum datadostawy dataentrega datadeentrega date datum data fecha day",
);
const UNIT: Field = field("unit", Text, "").or(Shape::Units, "unit");

/// What orders have besides the station's fields. Those of the long layout come first.
pub(super) const ORDER: &[Field] = &[
    field(
        "product",
        Text,
        "fuel grade fueltype productname productid productcode prodotto carburante produit carburant produkt \
         kraftstoff sorte producto combustible item article artikel",
    )
    .or(Shape::Fuels, "material description produto combustivel paliwo towar brandstof"),
    field(
        "litres",
        Volume,
        "liters litre liter quantity qty volume amount ordered order orderquantity litri quantita quantite menge \
         litros cantidad l",
    )
    .or(Shape::Numbers, "orderqty qtyordered orderedqty bestellmenge auftragsmenge qtde volym qte qta quantidade aantal hoeveelheid ilosc litry gallons gal m3"),
    field("min", Volume, "minimum minlitres minliters minquantity minqty minimo mindestmenge"),
    field("max", Volume, "maximum maxlitres maxliters maxquantity maxqty massimo maximo hochstmenge"),
    hinted("tank", Shape::Labels, "tank tankno tanknr tanknumber tankid cuve serbatoio tanque zbiornik"),
    hinted(
        "order_number",
        Shape::Anything,
        "ordernumber orderno ordernr orderid orderref po ponumber ticket auftrag auftragsnr auftragsnummer \
         bestellnr bestellnummer ncommande nocommande numerocommande nordine numeroordine ordine npedido nopedido \
         pedido ordernummer nrzamowienia",
    ),
    DATE,
    UNIT,
];

pub(super) const FLEET: &[Field] = &[
    field(
        "id",
        Text,
        "truckid vehicleid truckno trucknumber vehicleno truck vehicle tanker mezzo autobotte camion vehicule fahrzeug lkw vehiculo \
         registration plate targa kennzeichen matricula name trucktype vehicletype type kind tipo typ nome nom",
    )
    .or(Shape::Anything, "reg regno rego fleetno numberplate licenseplate immatriculation immat kenteken placa nrrej pojazd wagen automezzo tractor viatura spz tkw"),
    hinted("type", Shape::Anything, "type trucktype vehicletype kind class category tipo typ fahrzeugtyp categorie gabarit soort"),
    field("count", Count, "numberoftrucks quantity qty trucks number units numero quantita nombre anzahl cantidad"),
    field(
        "compartments",
        Volume,
        "compartment compartmentsizes compartmentcapacities scomparti compartimenti compartiments kammern \
         compartimentos",
    )
    .or(Shape::Anything, "pots potsizes compartimenten compartimentacao komory rom fack"),
    field("capacity", Volume, "totalcapacity maxvolume capacita capacite kapazitat kapazitaet capacidad")
        .or(Shape::Numbers, "capacidade"),
    field("payload_kg", Weight, "payload maxpayload maxweight weightlimit portata chargeutile nutzlast cargautil"),
    field("metered", Text, "meter hasmeter flowmeter contalitri contatore compteur zahler zaehler contador")
        .or(Shape::Flags, "volucompteur messanlage caudalimetro medidor licznik teller"),
    field("min_fill", Share, "minimumfill"),
    field("max_stops", Count, "maximumstops stops stopspertrip fermate arrets stopps paradas")
        .or(Shape::Numbers, "drops maxdrops dropsperload"),
    field("max_trips", Count, "maximumtrips trips tripsperday viaggi voyages tournees touren fahrten viajes").or(
        Shape::Numbers,
        "loads maxloads loadsperday runs tours nbtours rotations nbrotations maxtouren maxviaggi maxviajes ritten kursy viagens \
         tourenprotag toursparjour viaggialgiorno viajespordia rittenperdag kursydziennie loadsday viagensdia",
    ),
    field("shift_start", Clock, "shiftfrom shiftbegin starttime start from inizioturno inizio debut beginn inicio")
        .or(Shape::Clocks, "availablefrom onduty debutdeservice inicioturno begindienst signon prisedeservice heuredebut schichtbeginn dienstbeginn von dalle desde horainicio van od \
             begintijd iniciodajornada debutduquart"),
    field("shift_end", Clock, "shiftto shiftuntil endtime end finish to until fineturno fine fin ende")
        .or(Shape::Clocks, "availableto availableuntil finishtime offduty finturno eindedienst signoff findeservice heurefin schichtende dienstende bis alle hasta horafin fim einde tot \
             eindtijd fimdajornada finduquart"),
    field("shift", Text, "turno schicht poste").or(Shape::Spans, "hours workinghours horaires orario horario arbeitszeit arbetstid dienst zmiana"),
    field("max_minutes", Minutes, "maximumminutes maxduration maxtime workingtime maxworkingtime"),
    field("break_after_minutes", Minutes, "breakafter"),
    field("break_minutes", Minutes, "breaklength"),
    field("max_driving_minutes", Minutes, "maxdriving maxdrivingtime"),
    field("pump_rate", Flow, "pump flowrate pumpspeed debit pumpleistung caudal"),
    field("fixed_cost", Money, "costperday daycost dailycost costofisso coutfixe fixkosten costefijo costofijo"),
    field("distance_cost", Price, "costperkm costpermile costkm kmcost costokm coutkm kostenprokm costeporkm"),
    field("hour_cost", Wage, "").or(Shape::Numbers, "costperhour hourlycost hourlyrate stundensatz couthoraire costoorario costehora"),
    field("overtime_after_minutes", Minutes, "overtimeafter"),
    field("overtime_cost", Wage, ""),
    hinted("home", Shape::Anything, "home homedepot base yard depot standort deposito"),
    field("loads_at", Text, ""),
    hinted("driver", Shape::Anything, "driver fahrer chauffeur conducteur autista conductor kierowca motorista"),
    NOTES,
    STATUS,
    AVAILABLE,
    CANCELLED,
    DATE,
    UNIT,
];

pub(super) fn all() -> impl Iterator<Item = &'static Field> {
    STATION.iter().chain(ORDER).chain(FLEET)
}

//! Words that tell what a heading is about, for [`Heading::mentions`](super::heading::Heading::mentions).
//!
//! They are folded, as `words` gives them. `liefer*` is any word that begins so, `*zeit` any that ends so, and `*datum*`
//! any that has it inside.

pub(super) const PARTY: &str = "station* site* customer* cust client* kund* kd *kunde account acct acc debit* klant* stacj* \
    kontrahent* estacion* impiant* pv posto* location* store* outlet* tankstelle* ship shipto dealer* destinat* consignee";
pub(super) const NUMBER: &str =
    "id no nr nbr num number code cod kod codice codigo ref *nummer *nr *code numer numero n key";
pub(super) const VEHICLE: &str =
    "truck* vehic* tanker* lorry fahrzeug* lkw tkw voertuig* camion* mezz* pojazd* veicol* wagen*";
/// The same in the plural, as in a heading that counts them.
pub(super) const VEHICLES: &str = "units trucks vehicles tankers lorries fahrzeuge camions vehicules mezzi unita camiones vehiculos unidades";
pub(super) const COMPARTMENT: &str =
    "compart* comp comps compt compts cpt pot pots kammer* scompart* komor* vak vakken fack";
pub(super) const DOCUMENT: &str = "order* auftrag* bestell* commande ordine pedido zamowien* doc document* dokument* *beleg \
    docket ticket sop so po encomenda piece ot bon";
pub(super) const DELIVERY: &str = "deliver* del deliv liefer* anliefer* *termin* wunsch* livr* consegna entrega lever* aflever* \
    dostaw* ship* verzend* due promised required requested req needed dispatch* despatch* sched*";
pub(super) const BEGINNING: &str = "from start* *begin* early earliest open opens opening debut von ab od vanaf van inicio inizio desde \
    dalle fran fra apertura ouverture after apres dopo despues";
pub(super) const ENDING: &str = "to until till by end ends late latest close closes closing fin fim bis do tot hasta alle ate fine slut \
    til *ende eind* chiusura fermeture cierre before avant entro antes";
pub(super) const HOURS: &str = "window* slot* hours hrs time times horai* heures horario* orari* creneau* plage *zeit *zeiten \
    *fenster *tijd *tijden *venster *tid *tider godzin* okno janela fascia franja ventana opening* receiving";
/// Beside one of the three above, these make it some other time than that of a delivery.
pub(super) const OTHER_TIME: &str = "lunch break* *pause* pausa closed closure no not ban* restrict* except blackout avoid \
    sperr* office buro* phone valid* created entered exported taken modified updated last previous load loading lade*";
pub(super) const REMARK: &str = "note notes comment* remark* *instruction* direction* memo bemerk* *hinweis* opmerk* uwagi observ* \
    remarque* anmerk* kommentar* notiz* notas notit* consigne* istruzion* instruccion* text";
pub(super) const STATE: &str = "*status statut stato estado etat";
pub(super) const QUANTITY: &str = "qty quantit* quantidade order ordered volum* litre* liter* litri litros ltrs gallons gals *menge \
    qte qta ordinata commandee cantidad pedida aantal hoeveelheid ilosc antal";
pub(super) const LEAST: &str = "min minim* mindest*";
pub(super) const MOST: &str = "max maxim* massim* hochst* largest biggest";

pub(super) const MONEY: &str = "*price* prezzo prix pu *preis* precio preco *prijs* cena ppl cpl pence cents cost value *wert amount net netto \
    gross brutto tax vat tva iva mwst btw ht ttc *rate freight discount rabatt remise sconto descuento korting importo importe \
    valor valore montant *betrag bedrag wartosc saldo balance margin duty charge currency wahrung invoice* factur* fattur* \
    payment* paid paiement reglement pagamento pago zahlung* betaling* terms billing";
pub(super) const PRICE: &str = "*price* prezz* prix *preis* precio* preco* *prijs* cena ppl cpl";
pub(super) const ALLOCATION: &str = "alloc* quota* kontingent* contingent* zuteilung* cupo* assegna*";
/// What a gauge tells of a tank.
pub(super) const GAUGE: &str = "ullage water dip gauge full level reading freiraum fullstand peil* wasser creux jauge eau livello \
    nivel acqua agua";
/// Figures about a tank, which are no order even under a fuel's name.
pub(super) const STOCK: &str = "stock capacity size density sales sold inventory delivered last previous average avg usage forecast \
    bestand *kapazitat absatz geliefert capacite ventes livre giacenza capacita erogato existencias capacidad ventas voorraad \
    ytd mtd annual monthly weekly";
pub(super) const TOTAL: &str = "total* totaux totaal subtotal* sottototale sum summe summa suma somme gesamt* zwischensumme subtotaal \
    razem grand ergebnis";
pub(super) const DELIVERED: &str =
    "delivered shipped fulfilled geliefert* livre livree livres consegnat* evas* servid* entregad* geleverd";
pub(super) const OUTSTANDING: &str = "remaining outstanding balance revised amended adjusted confirmed approved open backorder* rest* \
    offen* reliquat residu* pendiente* openstaand*";
pub(super) const PAST: &str = "last prev* ytd mtd letzt* dern* ultim* laatst* vorig*";

/// A column under such a heading holds something back, whatever else the heading says.
pub(super) const RESTRICTION: &str = "*status statut stato estado etat hold* onhold block* bloq* blocc* geblokkeerd *sperr* stop \
    suspend* ban banned restrict* einschrank* beschrank* beperking* limit* only closed closure* cancel* storn* annul* exclu* \
    access acces accesso acceso zufahrt toegang unavailable avail* offroad vor pickup collect* abhol* returns rev revision \
    version supersed* deleted void";
/// These tell of people, places, paperwork and money, and not of who gets what, when or from which truck.
pub(super) const HARMLESS: &str = "id no nr nbr n num number code cod kod codice codigo *nummer *nr *code numer numero ref refer* \
    *referenz line item pos position regel ligne riga linea lp row seq index unnamed serial vin \
    *name* nom nome nombre *naam nazwa navn namn intitule bezeichnung descri* omschrijving designation ragione razon raison \
    customer* cust client* kunde* klant* debit* account* company firma sold bill auftraggeber donneur destinat* station* site* \
    address addr adres* anschrift street strasse straat ulica indirizzo direccion rue via town city suburb ort stadt ville \
    commun* comune citta localit* ciudad localidad poblacion municipio cidade *plaats miasto miejscow* county state st pr prov* \
    region* dept depart* area zone zona district territory country land pays paese pais post* zip* cap plz cp eircode \
    *phone* tel* mobile cell fax handy *mail contact* ansprech* manager owner operat* besteller submitted booked rep represent* vertreter commercial* \
    comercial agent* verko* vendedor vendeur sales* gestore gerant pachter opiekun kierownik clerk *bearbeiter user planner \
    dispatcher disponent* by par door created creat* cree* entered erfass* angelegt saisi* taken export* geexport* modified \
    updated changed geandert printed received opened since issued wystawienia przyjal aangemaakt timestamp \
    order ordered doc document* *beleg* belegdatum bestelldatum auftragsdatum orderdatum pedido commande ordine docket ticket ddt unit \
    source channel origin* categor* kategorie group* gruppe class segment analysis type typ tipo soort art method incoterm* \
    supplier vendor carrier contract* org division* divisione branch plant werk vestiging almacen warehouse kostenstelle \
    brand banner marque marke marca merk marka marke bandiera enseigne make mfr manufacturer hersteller fabrikat construct* \
    costruttore model* modell* body colour color year *jahr *jaar annee anno ano rok arsmodell axle* achsen euro* emission* engine \
    odometer mileage przebieg kilomet* km stand tare gvw gvm gvwr gtw ptac leergewicht gesamtgewicht trailer tractor citerne \
    remorque auflieger oplegger reg regist* rego plate* immat* *kennzeichen kenteken targa matricula driver* fahrer \
    chauffeur conductor autista device telemat* ignition last expir* predict* runout due mot cvrt test inspect* calibrat* insur* cert* adr tuv \
    hu sp apk itv ct controle revisione scad* caducidad valid* verval* service shop wash carwash lavage waschanlage canopy manned unmanned attended unattended pumps atm un onu abn nif cif nip kvk \
    siret siren ust partita dens* dichte temp* lat* lon* gps radius geofence* tags material* materiale article artikel* articulo sku product*";

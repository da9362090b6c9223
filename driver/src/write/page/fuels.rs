//! The fuels that are known by name, and the colour of each.

/// A hue in degrees, then saturation and lightness in percent.
pub(super) type Hsl = [u16; 3];

pub(super) struct Fuel {
    pub colour: Hsl,
    /// The style `--pattern-N`.
    pub pattern: u8,
    /// Between bars, the commonest first.
    pub names: &'static str,
}

/// A longer name belongs to the first fuel that it mentions, so `premium diesel` is a diesel and
/// `jet kerosene` a jet fuel.
pub(super) const FUELS: &[Fuel] = &[
    Fuel {
        colour: [192, 80, 76],
        pattern: 2,
        names: "adblue|ad blue|def|aus 32|arla 32|urea|urée|harnstoff",
    },
    Fuel { colour: [215, 8, 36], pattern: 0, names: "jet|jet a|jet a1|jet fuel|avtur|jp 8" },
    Fuel { colour: [238, 55, 52], pattern: 3, names: "avgas|avgas 100ll|100ll|flugbenzin" },
    Fuel {
        colour: [24, 40, 46],
        pattern: 3,
        names: "kerosene|kero|kerosine|paraffin|k1|burning oil|kérosène|pétrole lampant|kerosin|cherosene|\
                queroseno|querosene|керосин|灯油|煤油",
    },
    Fuel {
        colour: [272, 50, 68],
        pattern: 4,
        names: "heating oil|heating|fuel oil|furnace oil|heizöl|heizöl el|heizoel|heizol|fioul|fioul domestique|\
                fod|mazout|gasolio riscaldamento|riscaldamento|gasóleo c|gasoleo c|calefacción|calefaccion|\
                stookolie|huisbrandolie|olej opałowy|eldningsolja|fyringsolie|aquecimento",
    },
    Fuel {
        colour: [326, 70, 74],
        pattern: 1,
        names: "dyed diesel|red diesel|green diesel|marked diesel|off road diesel|agri diesel|gas oil|gasoil|mgo|\
                dyed|off road|agri|gnr|gazole non routier|gasolio agricolo|agricolo|gasóleo b|gasoleo b|agrícola|\
                agricola|agrardiesel|rode diesel",
    },
    Fuel { colour: [68, 55, 42], pattern: 2, names: "hvo|hvo 100|renewable diesel|xtl|r99" },
    Fuel { colour: [40, 45, 70], pattern: 4, names: "biodiesel|biodiésel|bio diesel|b100|fame" },
    Fuel {
        colour: [26, 92, 58],
        pattern: 4,
        names: "e85|ethanol|e100|éthanol|etanol|etanolo|bioethanol|superéthanol|superethanol|superéthanol e85",
    },
    Fuel { colour: [184, 60, 36], pattern: 3, names: "lpg|autogas|propane|gpl|glp|flüssiggas|propano" },
    Fuel {
        colour: [46, 92, 60],
        pattern: 0,
        names: "diesel|derv|ulsd|b7|diesel b7|road diesel|clear diesel|ago|gazole|gazole b7|gasolio|diésel|\
                gasóleo|gasoleo|gasóleo a|gasoleo a|dieselkraftstoff|olej napędowy|motorină|motorina|motorin|\
                dízel|dizel|gázolaj|дизель|дт|πετρέλαιο κίνησης|軽油|柴油|경유|ديزل",
    },
    Fuel {
        colour: [212, 70, 62],
        pattern: 4,
        names: "midgrade|mid grade|unleaded plus|unleaded 89|midgrade 89",
    },
    Fuel {
        colour: [100, 55, 70],
        pattern: 3,
        names: "e10|super e10|sp95 e10|unleaded e10|petrol e10|euro 95 e10|95 e10",
    },
    Fuel {
        colour: [4, 74, 58],
        pattern: 2,
        names: "premium|super|super unleaded|premium unleaded|premium petrol|premium gasoline|premium 93|98|sp98|\
                unleaded 98|gasolina 98|pb98|euro 98|super 98|ハイオク",
    },
    Fuel { colour: [346, 62, 38], pattern: 1, names: "super plus|superplus|super plus 98" },
    Fuel {
        colour: [148, 50, 48],
        pattern: 1,
        names: "petrol|unleaded|gasoline|regular|ulp|mogas|pms|regular unleaded|regular 87|unleaded 87|e5|95|\
                unleaded 95|super 95|super e5|euro 95|eurosuper|essence|sans plomb|sp95|sans plomb 95|benzin|\
                bleifrei|benzina|senza piombo|super senza piombo|gasolina|gasolina 95|sin plomo|sin plomo 95|\
                benzine|bensin|bensiini|benzyna|pb95|natural 95|бензин|βενζίνη|ガソリン|レギュラー|汽油|휘발유|بنزين",
    },
];

//! The report at the end of a day.

use crate::day::report;
use crate::error::Result;
use crate::read::Notes;
use crate::write::closing;
use crate::{Day, File, Finding, ReadOptions};

/// What is known of the deliveries that no replan has been told of. By default, they have not been made.
#[derive(Debug, Clone, Default)]
pub struct Actuals {
    as_planned: bool,
    sheet: Option<(File, ReadOptions)>,
}

impl Actuals {
    /// Every stop of the last plan has been made.
    pub fn as_planned() -> Self {
        Self { as_planned: true, sheet: None }
    }

    /// A sheet of `id`, `product`, `litres` and perhaps `tank`, which overrules all else.
    pub fn with_sheet(self, sheet: File, options: ReadOptions) -> Self {
        Self { sheet: Some((sheet, options)), ..self }
    }
}

/// What was planned in the morning, set against what has been delivered.
pub struct Closing {
    pub(crate) report: report::Closing,
    warnings: Vec<Finding>,
}

impl Day {
    /// The report on the day so far. The day stays as it is.
    pub fn close(&self, Actuals { as_planned, sheet }: Actuals) -> Result<Closing> {
        let (problem, mut notes) = (self.0.for_events()?, Notes::default());
        let label = sheet.as_ref().map(|it| it.0.label.clone());
        let measured =
            sheet.map(|(file, options)| options.actuals(file, &problem, &mut notes)).transpose()?;
        let report = self.0.close(&measured.unwrap_or_default(), as_planned);
        let report = report.map_err(|error| label.iter().fold(error, |error, label| error.at(label)))?;
        Ok(Closing { report, warnings: notes.warnings().cloned().collect() })
    }
}

impl Closing {
    /// The doubts about the sheet of actuals.
    pub fn warnings(&self) -> &[Finding] {
        &self.warnings
    }

    /// The ids of the stations of the last plan of which nothing is known. They count as still due.
    pub fn unreported(&self) -> Vec<String> {
        self.report.unreported.iter().map(|&it| self.report.problem.places[it].id.clone()).collect()
    }

    /// The report for a person.
    pub fn to_text(&self) -> String {
        closing::text(&self.report)
    }

    /// The report for a program.
    pub fn to_json(&self) -> String {
        closing::as_json(&self.report)
    }

    /// The report for a spreadsheet.
    pub fn to_csv(&self) -> Result<String> {
        closing::as_csv(&self.report)
    }

    /// What is still due, as a sheet of orders.
    pub fn carry_over(&self) -> Result<String> {
        self.report.problem.to_order_sheet()
    }
}

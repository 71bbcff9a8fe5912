//! What the sections of a page are about.

/// What one section of a report is about.
///
/// ```
/// let names: Vec<&str> = elr::Topic::all().map(elr::Topic::name).take(3).collect();
/// assert_eq!(names, ["verdict", "conflicts", "warnings"]);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Topic {
    /// The conclusion, and what was read and built. It has no heading.
    Verdict,
    /// An `article` for each cause, in the verdict's order.
    Conflicts,
    /// What was doubtful in the grammar.
    Warnings,
    /// The classes that it is in.
    Classes,
    /// Its text.
    Grammar,
    /// The picture of the pilot.
    Pilot,
    /// The picture of the machines.
    Net,
    /// The outcome, the trees and the moves of each input.
    Parse,
    /// The railroad diagrams.
    Rules,
    /// Nullable, FIRST and FOLLOW.
    Sets,
    /// The guide sets.
    Guides,
    /// The parsing table.
    Table,
}

const ALL: [(Topic, &str, &str); 12] = [
    (Topic::Verdict, "verdict", "Verdict"),
    (Topic::Conflicts, "conflicts", "Conflicts"),
    (Topic::Warnings, "warnings", "Warnings"),
    (Topic::Classes, "classes", "Classes"),
    (Topic::Grammar, "grammar", "Grammar"),
    (Topic::Pilot, "pilot", "Pilot"),
    (Topic::Net, "net", "Net"),
    (Topic::Parse, "parse", "Parse"),
    (Topic::Rules, "rules", "Rules"),
    (Topic::Sets, "sets", "Sets"),
    (Topic::Guides, "guides", "Guide sets"),
    (Topic::Table, "table", "Table"),
];

impl Topic {
    /// Each, in the order of the report.
    pub fn all() -> impl Iterator<Item = Self> {
        ALL.into_iter().map(|(topic, ..)| topic)
    }

    /// A stable name, which is the `id` of its section.
    pub fn name(self) -> &'static str {
        ALL[self as usize].1
    }

    pub(super) fn title(self) -> &'static str {
        ALL[self as usize].2
    }
}

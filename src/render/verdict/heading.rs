//! The first lines of a cause: what is undecided, and the places in the grammar that take part.

use crate::diagnostic::{Diagnostic, Phrase, Span};

/// The part that a place plays in a cause.
///
/// ```
/// use elr::{Grammar, Net, Pilot, Role};
///
/// let verdict = Pilot::new(&Net::new(&Grammar::new("S -> A x ;  A -> a x? ;")?)?)?.verdict(1)?;
/// let cause = verdict.causes().next().unwrap();
/// let roles: Vec<Role> = cause.marks().map(|mark| mark.role()).collect();
/// assert_eq!(roles, [Role::Reduce, Role::Shift, Role::Follow]);
/// # Ok::<(), elr::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Role {
    /// A rule can end here.
    Reduce,
    /// A rule can go on with this terminal.
    Shift,
    /// One of two threads of a rule comes here, and then they cannot be told apart.
    Converge,
    /// This terminal can follow a rule that ends.
    Follow,
    /// One of two choices of a top-down parser.
    Choice,
    /// A call on the way by which a rule begins with itself.
    Call,
    /// The rule at fault, when no closer place was found.
    Rule,
}

#[derive(Clone, Debug)]
pub(crate) struct Mark {
    pub span: Span,
    pub role: Role,
    pub text: String,
    /// Whether it is the empty string that takes part, and none of the symbols that are written there.
    pub is_empty: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Heading {
    pub code: &'static str,
    pub message: String,
    pub marks: Vec<Mark>,
    pub help: Option<Phrase>,
}

impl Heading {
    pub(super) fn new(code: &'static str, message: String) -> Self {
        Self { code, message, marks: Vec::new(), help: None }
    }

    /// Adds a mark, unless no user wrote its place.
    pub(super) fn add(&mut self, mark: Mark) {
        self.marks.extend(mark.span.checked().map(|_| mark));
    }

    pub(super) fn mark(&mut self, span: Span, role: Role, text: String) {
        self.add(Mark { span, role, text, is_empty: false });
    }

    pub fn into_diagnostic(self) -> Diagnostic {
        let mut error = Diagnostic::error(self.code, self.message);
        error.labels.extend(self.marks.into_iter().map(|mark| (mark.span, mark.text)));
        error.help.extend(self.help);
        error
    }
}

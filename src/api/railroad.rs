//! Railroad diagrams.

use super::grammar::rules_named;
use super::{Error, Grammar, Output, ShowOptions};
use crate::diagnostic::{Control, Phrase, with_room};
use crate::render::picture::Railroad;
use crate::render::verdict::heading::Heading;

impl Grammar {
    /// A picture of each of [`ShowOptions::rules`] as it is written, as a railroad diagram.
    /// [`Verdict::railroad`](super::Verdict::railroad) also marks the places of conflicts.
    ///
    /// ```
    /// let grammar = elr::Grammar::new("list -> '[' (item (',' item)*)? ']' ;")?;
    /// let picture = grammar.railroad(&elr::Format::Svg.into())?.to_string();
    /// assert_eq!(picture.matches(">item<").count(), 2);
    /// # Ok::<(), elr::Error>(())
    /// ```
    pub fn railroad(&self, options: &ShowOptions) -> Result<Output<'static>, Error> {
        self.marked_railroad(&[], 0, options)
    }

    /// `unmarked` is how many other causes there are.
    pub(super) fn marked_railroad(
        &self,
        causes: &[Heading],
        unmarked: usize,
        options: &ShowOptions,
    ) -> Result<Output<'static>, Error> {
        let rules = rules_named(self.model(), &options.rules)?;
        let paging = options.paging()?;
        let scene = with_room(|| {
            let written = self.model().written()?;
            let scene = Railroad::new(&written, causes).scene(&rules, unmarked, paging);
            scene.map_err(|error| error.help(Phrase::from(Control::Rules) + " draws chosen rules"))
        });
        Output::picture(scene.map_err(|error| Error::of_drawing(error, self))?, options)
    }
}

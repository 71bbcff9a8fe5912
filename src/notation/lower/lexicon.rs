//! The tokens of a draft as a lexicon: patterns in order, modes, layout, and what becomes of white space.

use super::{Key, Lowering, caseless, regex_writer, string_ties};
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::grammar::{
    DEFAULT_MODE, Layout, Lexicon, Lexing, ModeId, ModeMove, Outcome, Pattern, Space, TerminalId,
};
use crate::id::OrderedSet;
use crate::notation::draft::{Definition, Role};

type Modes<'a> = OrderedSet<&'a str>;

fn mode_named(modes: &Modes<'_>, name: &str, span: Span) -> Result<ModeId> {
    modes.get_index_of(name).map(ModeId::new).ok_or_else(|| {
        let error = Diagnostic::error("no-such-mode", format!("there is no mode `{name}`")).at(span);
        error
            .suggest(name, modes.iter().copied())
            .help(format!("the tokens after `%mode {name}` would be its own"))
    })
}

impl<'a> Lowering<'a> {
    /// Tokens that no rule uses become terminals here.
    pub(super) fn lexicon(&mut self, space: Space, lexing: Lexing) -> Result<Lexicon> {
        let draft = self.draft;
        let modes: Modes<'_> =
            [DEFAULT_MODE].into_iter().chain(draft.lexer.modes.iter().map(String::as_str)).collect();
        let mut patterns = self.made_patterns(|this, key| match key {
            Key::Token(name) if this.lexical[name.as_str()].role == Role::Spelled => {
                Some(regex_syntax::escape(name))
            }
            Key::Prose(text) => Some(regex_syntax::escape(&format!("?{text}?"))),
            _ => None,
        });
        for definition in &draft.definitions {
            if let Some(outcome) = self.outcome(definition) {
                patterns.push(self.pattern(definition, outcome, &modes)?);
            }
        }
        patterns.extend(self.made_patterns(|this, key| match key {
            Key::Class(part) => Some(regex_writer::write_class(this.alphabet.class(*part))),
            _ => None,
        }));
        patterns.sort_by_key(|pattern| pattern.mode);

        self.warnings.extend(string_ties::differences(&patterns, &draft.lexer.strings));

        let layout = draft.lexer.layout.as_ref().map(|names| self.layout(names)).transpose()?;
        let covers = caseless::coverage(&draft.lexer);
        let terminals = TerminalId::all(self.terminals.len()).zip(&self.terminals);
        let caseless = terminals.filter(|(_, key)| matches!(key, Key::Literal(text) if covers(text)));
        Ok(Lexicon {
            patterns,
            parts: std::mem::take(&mut self.patterns.parts.list),
            modes: modes.into_iter().map(str::to_owned).collect(),
            space,
            // By character, the cases are classes in the rules.
            caseless: caseless.map(|(id, _)| id).filter(|_| !self.alphabet.by_character).collect(),
            layout,
            lexing,
        })
    }

    fn made_patterns(&self, regex_of: impl Fn(&Self, &Key) -> Option<String>) -> Vec<Pattern> {
        let terminals = TerminalId::all(self.terminals.len()).zip(&self.terminals);
        terminals.filter_map(|(id, key)| Some(Pattern::made(regex_of(self, key)?, id))).collect()
    }

    /// Nothing if the lexer does not try this definition.
    fn outcome(&mut self, definition: &Definition) -> Option<Outcome> {
        let given = definition.commands.gives.as_ref().and_then(|given| self.key(given));
        let key = given.unwrap_or_else(|| Key::Token(definition.name.clone()));
        match definition.role {
            Role::Skip => Some(Outcome::Skip),
            Role::More => Some(Outcome::More),
            Role::Token => Some(Outcome::Token(self.terminal(key))),
            Role::Fragment if self.terminals.contains(&key) => Some(Outcome::Token(self.terminal(key))),
            _ => None,
        }
    }

    fn pattern(
        &mut self,
        definition: &'a Definition,
        outcome: Outcome,
        modes: &Modes<'_>,
    ) -> Result<Pattern> {
        let (commands, span) = (&definition.commands, definition.span);
        let resolved = |mode_move: &ModeMove<String>| {
            Ok(match mode_move {
                ModeMove::Push(name) => ModeMove::Push(mode_named(modes, name, span)?),
                ModeMove::Switch(name) => ModeMove::Switch(mode_named(modes, name, span)?),
                ModeMove::Pop => ModeMove::Pop,
            })
        };
        Ok(Pattern {
            regex: self.patterns.of_definition(definition, self.warnings)?,
            outcome,
            mode: mode_named(modes, commands.mode.as_deref().unwrap_or(DEFAULT_MODE), span)?,
            moves: commands.moves.iter().map(resolved).collect::<Result<_>>()?,
            order: commands.order,
            span,
        })
    }

    fn layout(&mut self, names: &Layout<(String, Span)>) -> Result<Layout<TerminalId>> {
        let draft = self.draft;
        let mut terminal = |(name, span): &(String, Span)| {
            let is_rival = |rival: &&Definition| {
                rival.name == *name && !matches!(rival.role, Role::External | Role::Spelled)
            };
            if let Some(rival) = draft.definitions.iter().find(is_rival) {
                let error = Diagnostic::error(
                    "duplicate",
                    format!("`{name}` is made from the layout, so it can have no definition"),
                );
                return Err(error.at(rival.span).label(*span, "declared here"));
            }
            Ok(self.terminal(Key::Token(name.clone())))
        };
        Ok(Layout {
            indent: terminal(&names.indent)?,
            dedent: terminal(&names.dedent)?,
            newline: terminal(&names.newline)?,
        })
    }
}

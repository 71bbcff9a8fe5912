//! Giving terminals and alternatives the levels that were declared for them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Key, Lowering, roles};
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::grammar::{Level, LevelId, Precedence, Rule, Terminal, TerminalId};
use crate::notation::draft;

pub(super) fn level(declared: &draft::Level) -> Level {
    let ends = declared.members.first().zip(declared.members.last());
    let span = ends.map_or(Span::NOWHERE, |(first, last)| first.span.to(last.span));
    Level { associativity: declared.associativity, span }
}

impl Lowering<'_> {
    pub(super) fn precedence(&mut self, rules: &mut [Rule], terminals: &mut [Terminal]) -> Result<()> {
        let mut levels: FxHashMap<(Key, Option<usize>), (LevelId, Span)> = FxHashMap::default();
        for (id, level) in LevelId::all(self.draft.levels.len()).zip(&self.draft.levels) {
            let scope = match &level.scope {
                Some(name) => match self.rule_named(name)? {
                    None => continue,
                    found => found,
                },
                None => None,
            };
            for member in &level.members {
                let error = |problem: &str| Diagnostic::error("precedence", problem).at(member.span);
                let key = self
                    .key(member)
                    .filter(|_| member.as_name().is_none_or(|name| !self.rules.contains_key(name)));
                let key = key.ok_or_else(|| error("only a terminal can have a precedence"))?;
                match (self.terminals.get_index_of(&key), scope) {
                    (Some(terminal), Some(rule)) => {
                        rules[rule].scoped_levels.push((TerminalId::new(terminal), id))
                    }
                    (Some(terminal), None) => terminals[terminal].level = Some(id),
                    (None, _) => {}
                }
                if let Some((_, first)) =
                    levels.insert((key, scope), (id, member.span)).filter(|old| old.0 != id)
                {
                    return Err(
                        error("this terminal's precedence is declared twice").label(first, "first here")
                    );
                }
            }
        }
        let postfix_marks: FxHashSet<&Span> = self.draft.postfix_marks.iter().collect();
        for (index, (rule, definitions)) in rules.iter_mut().zip(self.rules.values()).enumerate() {
            let branches = definitions.iter().flat_map(|definition| &definition.branches);
            for (alternative, mark) in rule.alternatives.iter_mut().zip(branches.map(|branch| &branch.prec)) {
                let Some(mark) = mark else {
                    alternative.takes_first_level = self.draft.takes_first_levels;
                    continue;
                };
                let find =
                    |key: Key| levels.get(&(key.clone(), Some(index))).or_else(|| levels.get(&(key, None)));
                let level = self.key(mark).and_then(find).map(|found| found.0);
                if level.is_none() && !mark.is_empty() {
                    let message = "no precedence is declared for this, so its alternative has none";
                    self.warnings.push(Diagnostic::warning("no-precedence", message).at(mark.span));
                }
                alternative.precedence = Precedence::Given(level);
                alternative.is_postfix = postfix_marks.contains(&mark.span);
            }
        }
        for name in &self.draft.operator_rules {
            if let Some(rule) = self.rule_named(name)? {
                rules[rule].has_operators = true;
            }
        }
        Ok(())
    }

    /// The rule that a directive names, unless it has been made a token.
    fn rule_named(&self, (name, span): &(String, Span)) -> Result<Option<usize>> {
        match self.rules.get_index_of(name.as_str()) {
            None if !self.lexical.contains_key(name.as_str()) => {
                Err(roles::no_such_rule(self.draft, name).at(*span))
            }
            found => Ok(found),
        }
    }
}

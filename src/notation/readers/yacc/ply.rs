//! PLY, whose rules are the docstrings of Python functions. The file is read as text, and is never run.

use pest::iterators::Pair;
use rustc_hash::FxHashMap;

use super::model::{Holds, Model};
use super::ply_docstring::{PythonString, rules_in, terminal};
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::grammar::{Associativity, Resolution};
use crate::notation::draft::{Draft, Node};
use crate::notation::readers::expression::take;
use crate::notation::text::input::Input;

#[derive(pest_derive::Parser)]
#[grammar = "notation/readers/yacc/ply.pest"]
#[grammar = "notation/readers/common.pest"]
struct Syntax;

/// A function whose name begins with `p_`.
struct Function<'a> {
    name: Pair<'a, Rule>,
    indent: usize,
    docstring: Option<Pair<'a, Rule>>,
}

struct Reader<'a> {
    input: Input<'a>,
    model: Model,
    /// Whether the file lists all its tokens, so that any other name is a mistake.
    lists_tokens: bool,
}

pub(in crate::notation::readers) fn read(input: Input<'_>) -> Result<Draft> {
    let pairs: Vec<Pair<'_, Rule>> = input.parse::<Syntax, _>(Rule::file)?.collect();
    let of_kind = |kind: Rule| pairs.iter().filter(move |pair| pair.as_rule() == kind).cloned();
    let functions = of_kind(Rule::function).map(Function::new);
    let functions: Vec<Function<'_>> =
        functions.filter(|function| function.name.as_str() != "p_error").collect();
    let Some(indent) = functions.first().map(|function| function.indent) else {
        let error = Diagnostic::error("no-rules", "this file has no function whose name begins with `p_`");
        return Err(error.help("PLY takes its rules from the docstrings of such functions"));
    };

    let mut reader = Reader { input, model: Model::new(Resolution::Ply), lists_tokens: false };
    reader.model.draft.spells_undefined_names = true;
    for assignment in of_kind(Rule::assignment) {
        // What is indented deeper than the functions is a local variable.
        if take(&mut assignment.clone().into_inner()).as_str().len() <= indent {
            reader.assignment(assignment)?;
        }
    }
    if let Some(call) = of_kind(Rule::parser_start).next() {
        reader.start(&take(&mut call.into_inner()))?;
    }
    reader.rules(&functions)?;
    reader.model.drop_repeated_levels(Holds::First);
    Ok(if reader.lists_tokens { reader.model.finish_checked() } else { reader.model.finish() })
}

impl<'a> Function<'a> {
    fn new(pair: Pair<'a, Rule>) -> Self {
        let mut parts = pair.into_inner();
        Self { indent: take(&mut parts).as_str().len(), name: take(&mut parts), docstring: parts.next() }
    }
}

impl Reader<'_> {
    fn string<'p>(&self, pair: &Pair<'p, Rule>) -> PythonString<'p> {
        PythonString::new(pair.as_str(), self.input.span(pair))
    }

    fn assume(&mut self, code: &'static str, message: &str, span: Span) {
        self.model.draft.warnings.push(Diagnostic::assumption(code, message).at(span));
    }

    fn start(&mut self, name: &Pair<'_, Rule>) -> Result<()> {
        self.model.draft.start = Some((self.string(name).value()?, self.input.span(name)));
        Ok(())
    }

    fn assignment(&mut self, pair: Pair<'_, Rule>) -> Result<()> {
        let mut parts = pair.into_inner().skip(1);
        let setting = take(&mut parts);
        let replaces = parts.next().is_some_and(|sign| sign.as_str() == "=");
        // There are none if the value has to be computed.
        let values: Vec<Pair<'_, Rule>> = parts.collect();
        match (setting.as_str(), &values[..]) {
            ("tokens", _) => {
                self.lists_tokens = !values.is_empty() && (replaces || self.lists_tokens);
                for token in self.terminals(&values)? {
                    self.model.token(&token);
                }
            }
            ("start", [name]) if name.as_rule() == Rule::string => self.start(name)?,
            ("precedence", [table]) if table.as_rule() == Rule::tuple => {
                if replaces {
                    self.model.draft.levels.clear();
                }
                table.clone().into_inner().try_for_each(|level| self.level(level))?;
            }
            (name, _) => {
                let message =
                    format!("this value of `{name}` is left out, because only Python can compute it");
                self.assume("computed-value", &message, self.input.span(&setting));
            }
        }
        Ok(())
    }

    /// The strings in some values, as terminals.
    fn terminals(&self, values: &[Pair<'_, Rule>]) -> Result<Vec<Node>> {
        let pairs =
            values.iter().flat_map(|value| [value.clone()].into_iter().chain(value.clone().into_inner()));
        let strings = pairs.filter(|pair| pair.as_rule() == Rule::string);
        strings.map(|string| Ok(terminal(self.string(&string).value()?, self.input.span(&string)))).collect()
    }

    /// A tuple such as `('left', 'PLUS', 'MINUS')`.
    fn level(&mut self, pair: Pair<'_, Rule>) -> Result<()> {
        let span = self.input.span(&pair);
        let mut members = self.terminals(&[pair])?;
        let word = members
            .first()
            .and_then(Node::as_name)
            .filter(|word| ["left", "right", "nonassoc"].contains(word));
        let Some(associativity) = word.and_then(|word| Associativity::of_directive(&format!("%{word}")))
        else {
            let message = "a level is a tuple that begins with 'left', 'right' or 'nonassoc'";
            return Err(Diagnostic::error("syntax", message).at(span));
        };
        members.remove(0);
        self.model.level(associativity, members);
        Ok(())
    }

    fn rules(&mut self, functions: &[Function<'_>]) -> Result<()> {
        let last: FxHashMap<&str, usize> = functions.iter().map(|f| f.name.as_str()).zip(0..).collect();
        for (index, function) in functions.iter().enumerate() {
            let span = self.input.span(&function.name);
            match &function.docstring {
                _ if last[function.name.as_str()] != index => {
                    let message =
                        "a later function has the same name, so Python drops this one and its rules";
                    self.model.draft.warnings.push(Diagnostic::warning("duplicate", message).at(span));
                }
                None => {
                    self.assume("computed-value", "this function has no docstring, so it adds no rule", span)
                }
                Some(docstring) => {
                    let rules = rules_in(self.string(docstring))?;
                    self.model.draft.definitions.extend(rules);
                }
            }
        }
        Ok(())
    }
}

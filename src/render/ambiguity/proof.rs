//! A proof that a grammar is unambiguous, in words.

use std::collections::VecDeque;

use crate::diagnostic::{count, list};
use crate::explain::ambiguity::{Answer, Choice, Kind, Measure, Method, Overlap, Proof, Question};
use crate::grammar::{RuleId, Symbol};
use crate::id::OrderedSet;
use crate::net::{Net, StateId};

/// How many rules one step names.
const MOST_RULES: usize = 6;
/// So many symbols are enough to recognise a state or a choice.
const MOST_SYMBOLS: usize = 6;

pub(crate) fn name(proof: &Proof) -> &'static str {
    match proof.method() {
        Method::Lookahead => "lookahead",
        Method::Overlap => "overlap",
        Method::Pairs => "noncanonical",
        Method::Balance => "balance",
    }
}

/// The steps of a proof, each in a sentence or two. The hardest come first.
pub(crate) fn steps(net: &Net, proof: &Proof) -> Vec<String> {
    let answers = match proof {
        Proof::Lookahead(terminals) => {
            return vec![format!(
                "The grammar is ELR({terminals}). So a parser has only one move at each point."
            )];
        }
        Proof::Answers(answers) => answers,
    };
    let rules_with = |wanted: Answer| {
        let questions = answers.iter().filter(|(_, answer)| *answer == wanted);
        let rules: OrderedSet<RuleId> = questions.map(|(question, _)| question.rule(net)).collect();
        let names = rules.iter().map(|&rule| net.grammar.mention(Symbol::Rule(rule)));
        (!rules.is_empty()).then(|| list(names, "or", MOST_RULES))
    };
    let mut steps = OrderedSet::default();
    steps.extend(rules_with(Answer::Balance).map(|rules| {
        format!(
            "Suppose that two parsers read one string as {rules}, with different children. Then one of them would have to end some call more often or less often than it has made that call."
        )
    }));
    steps.extend(rules_with(Answer::Pairs).map(|rules| {
        format!(
            "Suppose that two parsers read one string as {rules}, with different children. They would have to part at a conflict, and after that one of them always gets stuck."
        )
    }));
    let last_arcs = last_arcs(net);
    for &(question, answer) in answers {
        if let Answer::Overlap(overlap) = answer {
            steps.insert(of_overlap(net, question, overlap, &last_arcs));
        }
    }
    if steps.is_empty() {
        steps.insert("The choices of each rule begin with different terminals, and no call is followed by a terminal in its rule.".to_owned());
    }
    steps.into_iter().collect()
}

/// For each state but the initial ones, the last arc of a shortest way to it in its machine.
type LastArcs = Vec<Option<(StateId, Symbol)>>;

fn last_arcs(net: &Net) -> LastArcs {
    let mut last_arcs: LastArcs = vec![None; net.states.len()];
    let mut queue: VecDeque<StateId> = net.grammar.rule_ids().map(|rule| net.initial(rule)).collect();
    while let Some(from) = queue.pop_front() {
        for arc in &net.states[from].arcs {
            if last_arcs[arc.to].is_none() {
                last_arcs[arc.to] = Some((from, arc.symbol));
                queue.push_back(arc.to);
            }
        }
    }
    last_arcs
}

/// A state, by its rule and the last symbols before it.
fn state_in_words(net: &Net, state: StateId, last_arcs: &LastArcs) -> String {
    let rule = net.grammar.mention(Symbol::Rule(net.states[state].rule));
    let mut arcs = std::iter::successors(last_arcs[state], |&(from, _)| last_arcs[from]);
    let mut symbols: Vec<Symbol> = arcs.by_ref().take(MOST_SYMBOLS).map(|(_, symbol)| symbol).collect();
    symbols.reverse();
    match arcs.next() {
        _ if symbols.is_empty() => format!("At the start of {rule}"),
        Some(_) => format!("In {rule}, after `… {}`", net.symbols(symbols)),
        None => format!("In {rule}, after `{}`", net.symbols(symbols)),
    }
}

/// The symbols of a choice, as far as they are certain.
fn choice_in_words(net: &Net, state: StateId, choice: Choice) -> String {
    let Some(index) = choice else { return "`ε`".to_owned() };
    let mut arc = &net.states[state].arcs[index as usize];
    let mut symbols = vec![arc.symbol];
    while let [only] = &net.states[arc.to].arcs[..]
        && !net.states[arc.to].is_final()
        && symbols.len() < MOST_SYMBOLS
    {
        arc = only;
        symbols.push(arc.symbol);
    }
    let more = if net.states[arc.to].arcs.is_empty() { "" } else { " …" };
    format!("`{}{more}`", net.symbols(symbols))
}

fn of_overlap(net: &Net, question: Question, overlap: Overlap, last_arcs: &LastArcs) -> String {
    let (state, place) = (question.state, state_in_words(net, question.state, last_arcs));
    match question.kind {
        Kind::Choices(choices) => {
            let names = choices.map(|choice| choice_in_words(net, state, choice));
            let reason = why_choices_differ(net, &names, overlap);
            format!(
                "{place}, the choices {} and {} never derive the same string. {reason}",
                names[0], names[1]
            )
        }
        Kind::Split(index) => {
            let call = net.grammar.mention(net.states[state].arcs[index as usize].symbol);
            let reason = match overlap {
                Overlap::FixedCall(length) => {
                    format!("{call} always has {}.", count(length as usize, "terminal"))
                }
                Overlap::FixedRest(length) => {
                    format!("The rest of the rule always has {}.", count(length as usize, "terminal"))
                }
                Overlap::RestBeginsApart => {
                    format!("The rest of the rule begins with a terminal that is never in {call}.")
                }
                _ => format!("{call} ends with a terminal that is never in the rest of the rule."),
            };
            format!("{place}, the call of {call} can end at only one place. {reason}")
        }
    }
}

fn why_choices_differ(net: &Net, names: &[String; 2], overlap: Overlap) -> String {
    let terminal = |terminal| net.grammar.mention(Symbol::Terminal(terminal));
    let subject = |measure: Measure| match measure {
        Measure::Length => "The length".to_owned(),
        Measure::Count(counted) => format!("The number of {}", terminal(counted)),
        Measure::Surplus(more, less) => {
            format!("The number of {} minus the number of {}", terminal(more), terminal(less))
        }
    };
    match overlap {
        Overlap::Remainders { measure, modulus, remainders } => {
            let [first, second] = remainders.map(|remainder| match modulus {
                0 => remainder.to_string(),
                2 => ["even", "odd"][remainder as usize].to_owned(),
                _ if remainder == 0 => format!("a multiple of {modulus}"),
                _ => format!("{remainder} more than a multiple of {modulus}"),
            });
            format!("{} is always {first} in {}, and {second} in {}.", subject(measure), names[0], names[1])
        }
        Overlap::Smaller { measure, choice, most } => {
            let (smaller, larger) = (&names[choice], &names[1 - choice]);
            format!(
                "{} is at most {most} in {smaller}, and at least {} in {larger}.",
                subject(measure),
                most + 1
            )
        }
        _ => "They never end with the same terminal.".to_owned(),
    }
}

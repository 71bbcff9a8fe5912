//! A proof that a grammar is unambiguous, in words.

use crate::diagnostic::{count, list, shorten};
use crate::explain::ambiguity::{Answer, Choice, Kind, Measure, Method, Overlap, Proof, Question};
use crate::grammar::{RuleId, Symbol};
use crate::id::OrderedSet;
use crate::net::{Net, StateId};

/// How many rules one step names.
const MOST_RULES: usize = 6;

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
    for &(question, answer) in answers {
        if let Answer::Overlap(overlap) = answer {
            steps.insert(of_overlap(net, question, overlap));
        }
    }
    if steps.is_empty() {
        steps.insert("The choices of each rule begin with different terminals, and no call is followed by a terminal in its rule.".to_owned());
    }
    steps.into_iter().collect()
}

/// A shortest string of symbols that leads to a state in its machine.
fn symbols_before(net: &Net, state: StateId) -> Vec<Symbol> {
    let initial = net.initial(net.states[state].rule);
    let mut reached = crate::id::OrderedMap::from_iter([(initial, None)]);
    let mut next = 0;
    while let Some((&from, _)) = reached.get_index(next).filter(|_| !reached.contains_key(&state)) {
        for arc in &net.states[from].arcs {
            reached.entry(arc.to).or_insert(Some((from, arc.symbol)));
        }
        next += 1;
    }
    let last_step = |state: StateId| reached.get(&state).copied().flatten();
    let steps = std::iter::successors(last_step(state), |&(from, _)| last_step(from));
    let mut symbols: Vec<Symbol> = steps.map(|(_, symbol)| symbol).collect();
    symbols.reverse();
    symbols
}

/// The symbols of a choice, as far as they are certain.
fn choice_in_words(net: &Net, state: StateId, choice: Choice) -> String {
    /// So many symbols are enough to recognise it.
    const MOST_SYMBOLS: usize = 6;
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

fn of_overlap(net: &Net, question: Question, overlap: Overlap) -> String {
    let (state, rule) = (question.state, net.grammar.mention(Symbol::Rule(question.rule(net))));
    let place = match symbols_before(net, state) {
        before if before.is_empty() => format!("At the start of {rule}"),
        before => format!("In {rule}, after `{}`", shorten(&net.symbols(before).to_string(), 60)),
    };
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
        Overlap::Smaller { measure, choice, value } => {
            format!(
                "{} is always {value} in {}, and larger in {}.",
                subject(measure),
                names[choice],
                names[1 - choice]
            )
        }
        _ => "They never end with the same terminal.".to_owned(),
    }
}

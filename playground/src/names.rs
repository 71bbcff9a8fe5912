//! What the page calls each thing that the library's messages advise. What it lacks is named as a command.

use elr::Control;

pub fn name(control: &Control) -> String {
    let fixed = match control {
        Control::Notation(Some(name)) => return format!("Options › Notation › {name}"),
        Control::Letters(Some(name)) => return format!("Options › Symbols › Letters, and Notation › {name}"),
        Control::Start(Some(rule)) => return format!("Options › Start rule: {rule}"),
        Control::Tokens(rules) => return format!("Options › Rules as tokens: {}", rules.join(",")),
        Control::Lookahead(terminals) => return format!("Look-ahead {terminals}"),
        Control::Notation(None) => "Options › Notation",
        Control::Start(None) => "Options › Start rule",
        Control::Letters(None) => "Options › Symbols › Letters",
        Control::Words => "Options › Symbols › Words",
        Control::Characters => "Options › Symbols › Characters",
        Control::Contextual => "Options › Lexer › Contextual",
        Control::Compact => "Options › Pilot › Compact",
        Control::AllCauses | Control::AllWarnings => "Options › Every cause and warning",
        Control::Inline(_) | Control::Fix => "Apply fix",
        Control::Method(name) => return format!("Method › {name}"),
        Control::SideFile => "elr check --with",
        Control::LeftRecursion => "Rewrite › Remove left recursion",
        Control::Parse | Control::Glr => "the Parse tab",
        Control::MaxStates => "elr check --max-states",
        Control::Earley => "elr parse --method earley",
        Control::PreferShift => "elr parse --prefer-shift",
        Control::Rules => "elr net --rule",
        Control::FocusOnMState => "elr pilot --focus I7",
        Control::FocusOnConflicts => "elr pilot --focus conflicts",
        Control::Dot => "elr pilot --format dot",
        Control::Railroad => "elr net --railroad",
        Control::Sets => "elr sets",
        Control::Table => "elr table",
        other => return other.to_string(),
    };
    fixed.to_owned()
}

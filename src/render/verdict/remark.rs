//! What is said of a transformed grammar.

use crate::explain::transform::Remark;

/// How many rules a remark names.
const NAMED: usize = 5;

pub(crate) fn words(remark: &Remark) -> String {
    match remark {
        Remark::LevelsCarried => {
            "some alternatives now have a `%prec`, so that they keep their precedence".to_owned()
        }
        Remark::RightLinear(rules) => {
            let mut names: Vec<String> = rules.iter().take(NAMED).map(|name| format!("`{name}`")).collect();
            if rules.len() > NAMED {
                names.push(format!("and {} more", rules.len() - NAMED));
            }
            format!(
                "the usual helper rules would bring a conflict or change precedence, so each state is a rule in {}",
                names.join(", ")
            )
        }
        Remark::BringsConflicts => {
            "the grammar is ELR(1), but the result has conflicts; it has the same sentences".to_owned()
        }
    }
}

//! No label touches a node or another label.

use super::canonical;
use super::random::{Shape, grammars};
use crate::net::Guides;
use crate::render::picture::{NetDrafter, PilotDrafter, PilotView, Placer};

#[cfg(feature = "layout")]
const PLACER: Placer<'_> = Placer { engine: &crate::render::picture::built_in, threads: false };
#[cfg(not(feature = "layout"))]
const PLACER: Placer<'_> = Placer {
    engine: &|graph| {
        let plain = graphviz_rust::exec_dot(graph.to_owned(), vec![graphviz_rust::cmd::Format::Plain.into()]);
        Ok(String::from_utf8(plain.unwrap()).unwrap())
    },
    threads: false,
};

#[test]
#[cfg_attr(not(feature = "layout"), ignore = "needs Graphviz")]
fn labels_stay_clear() {
    let samples = [
        include_str!("../../nets/json.ebnf"),
        include_str!("../../nets/pascal.ebnf"),
        include_str!("../../nets/parens.ebnf"),
    ];
    let samples = samples.map(|text| (text.to_owned(), super::read(text).unwrap()));
    for (text, grammar) in grammars(20, &[Shape::Ebnf], 40).into_iter().chain(samples) {
        let (pilot, rules) = (canonical(&grammar), grammar.rule_ids().collect::<Vec<_>>());
        let guides = Guides::new(pilot.net.clone()).unwrap();
        for guides in [None, Some(&guides)] {
            assert_eq!(
                NetDrafter::new(&pilot.net, guides, &rules).figure().scene(PLACER).unwrap().collision(),
                None,
                "{text}"
            );
        }
        if pilot.len() <= 20 {
            let figure =
                PilotDrafter::new(&pilot, &pilot.ids().collect::<Vec<_>>(), PilotView::default()).figure();
            assert_eq!(figure.scene(false, PLACER).unwrap().collision(), None, "{text}");
        }
    }
}

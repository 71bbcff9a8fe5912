//! Jobs in combinations that the command never asks for.

use elr::{
    Error, ErrorKind, Format, Grammar, Guides, Input, Method, Net, ParseOptions, Parser, Pilot, PilotOptions,
    Recovery, Sets, ShowOptions,
};

use crate::{net, parser, pilot};

#[test]
fn each_job_finds_the_net_that_it_needs() {
    let grammar = Grammar::new("S -> a* b ;").unwrap();
    let [minimal, classical] = [Net::new(&grammar).unwrap(), Net::classical(&grammar).unwrap()];
    let of_both = |job: &dyn Fn(&Net) -> String| assert_eq!(job(&minimal), job(&classical));
    for method in [Method::Elr1, Method::Lalr1] {
        let mut options = PilotOptions::default();
        options.method = method;
        of_both(&|net| Pilot::with_options(net, options).unwrap().to_dot());
    }
    of_both(&|net| Sets::new(net).unwrap().show(&Format::Json.into()).unwrap().to_string());
    of_both(&|net| Guides::new(net).unwrap().generate().unwrap().to_string());
    assert!(Parser::earley(&classical).unwrap().parse("a a b").is_ok());
}

#[test]
fn a_transformed_grammar_is_judged_as_itself() {
    let text = "S -> L c? | x E* ;  L -> n (c n)* ;  E -> E '+' E | m ;  U -> u ;";
    let grammar = Grammar::new(text).unwrap();
    for changed in [grammar.to_bnf(), grammar.left_factored(), grammar.inlined(&["L"])].map(Result::unwrap) {
        let verdict = Pilot::new(&Net::new(&changed).unwrap()).unwrap().verdict(usize::MAX).unwrap();
        let (used, all) = (changed.rules().count(), changed.rules().count() + 1);
        assert!(verdict.to_string().contains(&format!("{all} rules ({used} used)")), "{verdict}");
        let fixes: Vec<_> = verdict.causes().flat_map(|cause| cause.fixes()).collect();
        assert!(!fixes.is_empty() && fixes.iter().all(|fix| fix.edits().is_none()));
        assert!(verdict.causes().all(|cause| cause.marks().all(|mark| text.contains(mark.place().text()))));
    }
}

#[test]
fn a_rule_may_be_named_like_a_word_of_the_messages() {
    let verdict = pilot("S -> i follow (e follow)? | x ;  follow -> S ;").verdict(1).unwrap();
    let same = pilot("follow -> i follow (e follow)? | x ;").verdict(1).unwrap();
    for verdict in [verdict, same] {
        assert!(verdict.to_string().contains("which can also follow"), "{verdict}");
    }
}

#[test]
fn what_cannot_be_done_is_an_error() {
    let (input, mut recovering) = (Input::new("input", "b"), ParseOptions::default());
    recovering.recovery = Recovery::Panic;
    let earley = Parser::earley(&net("S -> a ;")).unwrap();
    let bottom_up = parser("S -> a ;");
    let rejected = bottom_up.run(&input, ParseOptions::default()).unwrap();
    let mut framed = ShowOptions::from(Format::Svg);
    framed.frames = true;
    let errors = [
        earley.run(&input, recovering).unwrap_err(),
        rejected.show(&Format::Svg.into()).unwrap_err(),
        rejected.show(&framed).unwrap_err(),
        pilot("S -> a ;").steps(&Format::Json.into()).unwrap_err(),
        pilot("S -> a ;").table(&Format::Svg.into()).unwrap_err(),
        Sets::new(&net("S -> a ;")).unwrap().first("T").unwrap_err(),
    ];
    assert_eq!(errors.map(|error| error.kind()), [ErrorKind::Request; 6]);
    let left_recursive = Guides::new(&net("E -> E n | n ;")).unwrap();
    assert_eq!(left_recursive.generate().unwrap_err().kind(), ErrorKind::Conflicts);
    assert_eq!(Parser::predictive(&left_recursive).unwrap_err().kind(), ErrorKind::Conflicts);
}

#[test]
fn a_layout_engine_of_the_callers_own_is_used() {
    let mut options = ShowOptions::from(Format::Svg);
    options.layout = Some(|graph| Err(Error::new("mine", format!("got {}", &graph[..7]))));
    let error = net("S -> a ;").show(&options).unwrap_err();
    assert_eq!(
        (error.kind(), error.code(), error.message().as_str()),
        (ErrorKind::Other, "mine", "got digraph")
    );
}

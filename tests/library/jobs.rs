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

#[test]
fn a_cancelled_grammar_stops_every_job() {
    let cancel = elr::Cancel::new();
    let grammar = elr::Grammar::new("E -> E '+' E | n ;").unwrap().with_cancel(&cancel);
    let net = elr::Net::new(&grammar).unwrap();
    let pilot = elr::Pilot::new(&net).unwrap();
    let (glr, earley) = (elr::Parser::glr(&pilot).unwrap(), elr::Parser::earley(&net).unwrap());
    let (fixed, lookahead) = (grammar.fixed().unwrap(), elr::Lookahead::new(&net, 2).unwrap());

    cancel.cancel();
    let errors = [
        elr::Net::new(&grammar).err(),
        elr::Net::new(&fixed).err(),
        elr::Pilot::new(&net).err(),
        pilot.verdict(1).err(),
        lookahead.settles(&pilot).err(),
        grammar.fixed().err(),
        grammar.to_bnf().err(),
        elr::Sentences::shortest(&net, 5).err(),
        glr.parse("n + n").err(),
        earley.parse("n + n").err(),
    ];
    assert_eq!(errors.map(|error| error.map(|error| error.kind())), [Some(elr::ErrorKind::Cancelled); 10]);
}

#[test]
fn a_pilot_is_cancelled_while_it_is_built() {
    let cancel = elr::Cancel::new();
    let text = "S -> (a | b)* A ;  A -> a B B B B B B B B B B B B B B B B B B B B B B ;  B -> a | b ;";
    let inlined = elr::Grammar::new(text).unwrap().inlined(&["B"]).unwrap();
    let net = elr::Net::new(&inlined.with_cancel(&cancel)).unwrap();
    let calls = std::cell::Cell::new(0);
    let progress = |_| {
        calls.set(calls.get() + 1);
        cancel.cancel();
    };
    let error = elr::Pilot::with_progress(&net, Default::default(), &progress).unwrap_err();
    assert_eq!((error.kind(), calls.get()), (elr::ErrorKind::Cancelled, 1));
}

#[test]
fn an_analysis_follows_its_method() {
    use elr::Method::{Elr1, Lalr1, Lr1};
    let net = elr::Net::new(&elr::Grammar::new("S -> A x y | B x z ;  A -> a ;  B -> a ;").unwrap()).unwrap();
    let methods = [
        (Elr1, false, 1),
        (Elr1, false, 2),
        (Elr1, true, 2),
        (Elr1, true, 3),
        (Lalr1, false, 1),
        (Lr1, true, 1),
    ];
    let verdicts = methods.map(|(method, top_down, lookahead)| {
        let mut options = elr::AnalysisOptions::default();
        (options.pilot.method, options.top_down, options.lookahead) = (method, top_down, lookahead);
        let analysis = elr::Analysis::new(&net, options).unwrap();
        let holds = analysis.holds().unwrap();
        assert_eq!(analysis.verdict(1).unwrap().holds(), holds);
        assert_eq!(analysis.parser().is_ok_and(|parser| parser.parse("a x z").is_ok()), holds);
        assert_eq!(analysis.table(&Default::default()).is_ok(), lookahead == 1);
        holds
    });
    assert_eq!(verdicts, [false, true, false, true, false, false]);
}

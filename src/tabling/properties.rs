//! Tabling against bottom-up evaluation, on random programs.

use std::collections::BTreeSet;

use proptest::prelude::*;

use crate::flags::Loops;
use crate::random_programs::{
    Model, answers, config, expected, goal, least_model, machine, program, well_founded_model,
};

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn a_plain_query_ends_with_the_least_model(rules in program(0), queries in [goal(), goal(), goal()]) {
        let (mut m, model) = (machine("multifile", &rules), least_model(&rules, &Model::new()));
        for query in queries {
            let found: BTreeSet<String> = answers(&mut m, "Goal", query).into_iter().collect();
            prop_assert_eq!(found, expected(query, &model, &model));
        }
    }

    #[test]
    fn a_search_that_ends_is_left_as_it_is(rules in program(0), query in goal(), shape in 0..4usize) {
        let wrapper = ["Goal", "once(Goal)", "limit(5, Goal)", "\\+ (Goal, arg(1, Goal, c1))"][shape];
        let mut m = machine("multifile", &rules);
        m.flags.loops = Loops::Ignore;
        let trial = format!("call_with_inference_limit(\\+ ({wrapper}, fail), 3000, Result)");
        if !answers(&mut m, &trial, query)[0].contains("exceeded") {
            let textbook = answers(&mut m, wrapper, query);
            m.flags.loops = Loops::Table;
            prop_assert_eq!(answers(&mut m, wrapper, query), textbook);
        }
    }

    #[test]
    fn tabled_negation_gives_the_well_founded_model(rules in program(2), queries in [goal(), goal(), goal()], collects: bool) {
        let (mut m, (certain, possible)) = (machine("table", &rules), well_founded_model(&rules));
        m.collect_always(collects);
        for query in queries {
            let mut found = answers(&mut m, "Goal", query);
            found.sort();
            prop_assert_eq!(found, Vec::from_iter(expected(query, &certain, &possible)));
        }
    }
}

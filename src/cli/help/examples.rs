//! The examples of `--help` and the man page. Their files are in `examples/`, and `tests/help.rs` runs them.

/// The purpose and the line. Double quotes are the ones that every shell knows.
type Example = (&'static str, &'static str);

pub fn of(command: &str) -> &'static [Example] {
    match command {
        "ponens" => &[
            ("Load a program and open the prompt", "ponens family.pl"),
            ("Print the answers of a goal", r#"ponens query family.pl "grandparent(ada, Who)""#),
            ("Run a goal and end", r#"ponens family.pl -g "listing(parent/2)" -t halt"#),
            ("Show the options and examples of a command", "ponens tree --help"),
        ],
        "query" => &[
            ("All the answers", r#"ponens query family.pl "ancestor(Who, finn)""#),
            ("The first two, as JSON", r#"ponens query queens.pl "queens(6, Rows)" --limit 2 --format json"#),
            ("A goal that needs no file", r#"ponens query "append(Front, Back, [a, b])""#),
        ],
        "trace" => &[
            ("The steps to the first answer", r#"ponens trace family.pl "grandparent(ada, Who)" --limit 1"#),
            ("A page that replays them", r#"ponens trace family.pl "grandparent(ada, Who)" -o trace.html"#),
        ],
        "why" => &[
            ("The proof as text", r#"ponens why family.pl "ancestor(ada, finn)""#),
            ("The proof as a picture", r#"ponens why criminal.pl "criminal(Who)" -o proof.svg"#),
        ],
        "whynot" => &[("Where the search fails", r#"ponens whynot family.pl "grandparent(ada, finn)""#)],
        "tree" => &[
            ("The SLD tree", r#"ponens tree family.pl "grandparent(ada, Who)""#),
            (
                "The AND-OR graph, for a slide",
                r#"ponens tree criminal.pl "criminal(Who)" --and-or -o graph.svg"#,
            ),
        ],
        "unify" => &[
            ("The most general unifier", r#"ponens unify "knows(john, X)" "knows(Y, mother(Y))""#),
            ("With the variables renamed apart", r#"ponens unify "knows(john, X)" "knows(X, ada)" --apart"#),
        ],
        "forward" => &[
            ("All that follows, round by round", "ponens forward criminal.pl --trace"),
            (
                "The answers of a goal, with proofs",
                r#"ponens forward criminal.pl --goal "criminal(Who)" --why"#,
            ),
        ],
        "cnf" => &[("Each step of the conversion", r#"ponens cnf "B11 <=> (P12 | P21)" --trace"#)],
        "sat" => &[
            ("Decide a DIMACS file", "ponens sat pigeons.cnf"),
            ("Follow the search for a model", "ponens sat breeze.kb --method dpll --trace"),
        ],
        "prove" => &[
            ("A refutation", r#"ponens prove breeze.kb "~P12" --method resolution"#),
            ("Whether a formula is valid", r#"ponens prove "(P => Q) | (Q => P)""#),
        ],
        "check" => &[("The mistakes as JSON, for an editor", "ponens check family.pl --format json")],
        "test" => &[
            ("The tests in family.pl and family.plt", "ponens test family.pl"),
            ("Mark a program that is not trusted", "ponens test --safe --time-limit 10 family.plt family.pl"),
            ("A report for a build server", "ponens test family.pl --format junit -o report.xml"),
            (
                "Mark a program that you do not trust",
                "ponens test --safe --time-limit 10 family.plt family.pl",
            ),
        ],
        _ => &[],
    }
}

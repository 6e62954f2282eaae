//! Programs of several files, reloading, scripts and `ponens check`, through the binary.

mod common;

use common::{Folder, Run};

fn run(files: &[(&str, &str)], arguments: &[&str], input: &str) -> Run {
    Folder::with(files).run(arguments, input)
}

/// Asks a goal of the first file.
fn query(files: &[(&str, &str)], goal: &str) -> Run {
    run(files, &["query", files[0].0, goal], "")
}

fn check(program: &str) -> Run {
    run(&[("p.pl", program)], &["check", "p.pl"], "")
}

impl Run {
    #[track_caller]
    fn prints(&self, expected: &str) -> &Run {
        assert_eq!(self.stdout.trim_end(), expected, "{}", self.stderr);
        self
    }

    #[track_caller]
    fn mentions(&self, parts: &[&str]) -> &Run {
        let all = format!("{}{}", self.stdout, self.stderr);
        parts.iter().for_each(|part| assert!(all.contains(part), "no {part:?} in:\n{all}"));
        self
    }

    #[track_caller]
    fn exits(&self, status: i32) {
        assert_eq!(self.status, Some(status), "{}{}", self.stdout, self.stderr);
    }

    #[track_caller]
    fn is_quiet(&self) {
        assert_eq!((self.stderr.as_str(), self.status), ("", Some(0)), "{}", self.stdout);
    }
}

#[test]
fn paths_are_relative_to_the_loading_file() {
    let files = [
        ("p.pl", ":- use_module(lib/twice).\nhelper(user).\nbump(X, Y) :- Y is X + 1.\n"),
        (
            "lib/twice.pl",
            ":- module(twice, [twice/3]).\n:- ensure_loaded(extra).\n:- meta_predicate twice(2, ?, ?).\n\
             twice(G, A, C) :- call(G, A, B), call(G, B, C).\n",
        ),
        ("lib/extra.pro", "helper(private).\n"),
    ];
    query(&files, "twice(bump, 1, N), helper(A), twice:helper(B)")
        .prints("N = 3, A = user, B = private")
        .is_quiet();
}

#[test]
fn aliases_name_folders() {
    let files = [
        ("p.pl", "file_search_path(data, store).\nfile_search_path(loop, loop(x)).\n:- [data(facts)].\n"),
        ("store/facts.pl", "fact(1).\n"),
    ];
    query(&files, "fact(X), \\+ exists_source(loop(facts))").prints("X = 1").is_quiet();
}

#[test]
fn reloading_replaces_only_the_clauses_of_the_file() {
    let files = [
        ("p.pl", ":- multifile shared/1.\n:- dynamic kept/1.\nshared(p).\nkept(p).\nown(1).\n"),
        ("q.pl", ":- multifile shared/1.\nshared(q).\n"),
    ];
    let goal = "[q], assertz(kept(asserted)), [p], findall(_X, (shared(_X) ; kept(_X) ; own(_X)), L)";
    query(&files, goal).prints("L = [q,p,p,asserted,1]").is_quiet();
}

#[test]
fn make_drops_what_a_file_no_longer_defines() {
    let files = [("p.pl", ":- include(part).\n"), ("part.pl", "old.\n")];
    let goal = "sleep(0.05), tell('part.pl'), writeln('new.'), told, make, new, \\+ catch(old, _, fail)";
    query(&files, goal).prints("true").mentions(&["reloaded p.pl"]);
}

#[test]
fn unloading_removes_a_file() {
    query(&[("p.pl", "a.\n")], "unload_file(p), \\+ source_file(_), \\+ catch(a, _, fail)").prints("true");
}

#[test]
fn a_second_file_redefines_with_a_warning() {
    let files = [("p.pl", "a(1).\n:- [q].\n"), ("q.pl", "a(2).\n")];
    query(&files, "a(X)").prints("X = 2").mentions(&["redefines a/1", "p.pl:1", "q.pl:1", "multifile"]);
}

#[test]
fn cycles_of_files_end() {
    let plain = [("p.pl", ":- [p, q].\np.\n"), ("q.pl", ":- consult(p).\nq.\n")];
    query(&plain, "p, q").prints("true").is_quiet();
    let modules = [
        ("even.pl", ":- module(even, [even/1]).\n:- use_module(odd).\neven(z).\neven(s(N)) :- odd(N).\n"),
        ("odd.pl", ":- module(odd, [odd/1]).\n:- use_module(even).\nodd(s(N)) :- even(N).\n"),
    ];
    query(&modules, "even(s(s(z)))").prints("true").is_quiet();
    query(&[("p.pl", ":- include(q).\n"), ("q.pl", ":- include(q).\n")], "true")
        .mentions(&["include itself"])
        .exits(2);
}

#[test]
fn import_lists_choose_rename_and_pass_on() {
    let base = ("base.pl", ":- module(base, [a/1, b/1, op(700, xfx, ~>)]).\na(x ~> y).\nb(2).\n");
    let facade = ("facade.pl", ":- module(facade, []).\n:- reexport(base, except([b/1 as c])).\n");
    let user = ("p.pl", ":- use_module(facade).\nleft(L) :- a(L ~> _).\n");
    query(&[user, facade, base], "left(L), c(C), \\+ catch(b(_), _, fail)").prints("L = x, C = 2").is_quiet();
    let user = ("p.pl", ":- use_module(base, [b/1]).\n");
    query(&[user, base], "b(B), \\+ catch(a(_), _, fail), \\+ current_op(_, _, ~>)")
        .prints("B = 2")
        .is_quiet();
}

#[test]
fn two_modules_cannot_give_the_same_name() {
    let files = [
        ("p.pl", ":- use_module([m, n]).\n"),
        ("m.pl", ":- module(m, [a/0]).\na.\n"),
        ("n.pl", ":- module(n, [a/0]).\na.\n"),
    ];
    query(&files, "a").mentions(&["cannot import a/0 from n"]).exits(2);
}

#[test]
fn a_module_may_be_named_like_a_library_that_is_loaded() {
    let files = [
        ("p.pl", ":- last([a], _).\n:- use_module(lists).\n"),
        ("lists.pl", ":- module(lists, [mine/1]).\nmine(1).\nlast(_, wrong).\n"),
    ];
    query(&files, "mine(A), lists:mine(B), last([2], C)").prints("A = 1, B = 1, C = 2").is_quiet();
}

#[test]
fn a_missing_file_gets_near_names() {
    query(&[("p.pl", ":- [famly].\n"), ("family.pl", "")], "true")
        .mentions(&["p.pl:1", "family.pl"])
        .exits(2);
}

#[test]
fn clauses_come_from_standard_input_or_a_stream() {
    let typed = "a(1).\na(X) :-\n  X = 2.\nend_of_file.\nrest.\n";
    run(&[], &["query", "[user], findall(_X, a(_X), L), read(T)"], typed).prints("L = [1,2], T = rest");
    let goal = "open_string(\"a(3).\", _S), load_files(text, [stream(_S)]), a(X)";
    run(&[], &["query", goal], "").prints("X = 3");
}

#[test]
fn a_grammar_body_may_be_very_long() {
    let program = "body(0, []) :- !.\nbody(N, (Body, [x])) :- M is N - 1, body(M, Body).\n";
    let goal = "body(100000, _Body), dcg_translate_rule((a --> _Body), (_Head :- _)), functor(_Head, a, N)";
    query(&[("p.pl", program)], goal).prints("N = 2");
}

#[test]
fn a_script_exits_as_its_main_goal_ends() {
    for (body, status) in [("true", 0), ("fail", 1), ("throw(oops)", 2), ("halt(7)", 7)] {
        let script = format!("#!/usr/bin/env ponens\n:- initialization(go, main).\ngo :- {body}.\n");
        run(&[("p.pl", &script)], &["p.pl"], "").prints("").exits(status);
    }
}

#[test]
fn check_runs_no_goal_of_the_program() {
    let program = ":- writeln(ran).\n:- initialization(halt(9)).\n:- if(writeln(ran)).\n:- endif.\n\
                   term_expansion(_, _) :- writeln(ran), fail.\nfact.\n";
    check(program).prints("").is_quiet();
}

#[test]
fn check_finds_each_kind_of_mistake() {
    let cases: &[(&str, &[&str])] = &[
        ("parent(a, b).\nkid(X) :- parnet(_, X).\n", &["p.pl:2:11", "parnet/2", "parent/2"]),
        ("all(L) :- maplist(missing(1), L).\n", &["missing/2"]),
        ("all(L) :- setof(X, Y^missing(X, Y), L).\n", &["missing/2"]),
        ("s(L) :- phrase(([a], missing), L).\n", &["missing/2"]),
        (":- initialization(mian).\nmain.\n", &["mian/0", "main/0"]),
        ("sq(X, Y) :- Y is X * X.\nf(Z) :- Z is sq(2) + 1.\n", &["sq/2 is a predicate"]),
        ("f(Z) :- Z is n + 1.\n", &["n/0 is not an arithmetic function"]),
        ("f(N) :- N is N + 1.\n", &["does not change N"]),
        ("score(0).\nf :- retract(score(_)).\n", &["score/1", ":- dynamic score/1."]),
        ("f(X) :- format(\"~w and ~*c~n\", [X]).\n", &["takes 3 arguments", "given 1"]),
        (
            "e(a, b).\np(X, Y) :- p(X, Z), e(Z, Y).\np(X, Y) :- e(X, Y).\n",
            &["left-recursive", ":- table p/2."],
        ),
        ("a(X) :- b(X).\nb(X) :- a(X).\n", &["a/1 -> b/1 -> a/1"]),
        ("sum --> sum, [+], [n].\nsum --> [n].\n", &["sum/2 is left-recursive"]),
        ("f(X, Y).\n", &["singleton"]),
    ];
    for (program, parts) in cases {
        check(program).mentions(parts).exits(1);
    }
}

#[test]
fn check_passes_sound_programs() {
    let programs = [
        "f :- assertz(seen(1)), seen(_).\n",
        ":- dynamic d/1.\nd(1).\nf :- retract(d(_)).\n",
        "f(L) :- foldl([X, A, B]>>(B is A + X), L, 0, _), ( L = [] -> true ; \\+ fail ), !.\n",
        "nat(z).\nnat(s(N)) :- nat(N).\n",
        "nat(0).\nnat(N) :- nat(M), N is M + 1.\n",
        "likes(john, X) :- likes(X, wine).\n",
        "f(X, Y) :- X =< Y, !.\nf(X, Y) :- f(Y, X).\n",
        "f(X) :- format(\"~`-t~20|~a~~\", X), X > pi.\n",
        "f(X) :- ( g(_Y) ; g(_Y) ), ( g(Z) ; true ), X = Z.\ng(1).\n",
        ":- style_check(-singleton).\n:- discontiguous a/1.\na(X).\nb.\na(1).\n",
    ];
    programs.iter().for_each(|program| check(program).prints("").is_quiet());
}

#[test]
fn check_reports_as_json() {
    let checked = run(&[("p.pl", "a :- b, c(1).\nc(.\n")], &["check", "p.pl", "--format", "json"], "");
    let report: serde_json::Value = serde_json::from_str(&checked.stdout).unwrap();
    let severities: Vec<_> =
        report["findings"].as_array().unwrap().iter().map(|found| &found["severity"]).collect();
    assert_eq!(severities, ["warning", "error"]);
    checked.exits(2);
}

#[test]
fn a_script_can_ask_for_the_prompt_after_main() {
    let script = ":- initialization(main, main).\nmain(_) :- cli_enable_development_system, writeln(ran).\n";
    let run = Folder::with(&[("p.pl", script)]).run(&["-q", "p.pl"], "X = 1.\n");
    assert!(run.stdout.starts_with("ran\n") && run.stdout.contains("X = 1"), "{}", run.stdout);
}

//! The wumpus world of `examples/wumpus`: its rules, and what its agents believe and do.

pub mod common;

use common::{Folder, Run};

const EXAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/wumpus/wumpus.pl");

/// Plays fixed actions in the textbook's cave, which has its wumpus in [1,3] and its gold in [2,3].
const SCRIPT: &str = "
after(Actions, Percepts, Score, Outcome) :-
    cave:cave(textbook, Cave),
    world:new_world(Cave, Start),
    foldl(world:perform, Actions, Start, End),
    world:percepts(End, Percepts),
    world:score(End, Score),
    ( world:true_in(End, ended(Outcome)) -> true ; Outcome = none ).

aims(Cave, Aims, Outcome) :-
    game:game(inference, Cave, Steps, End),
    findall(Aim, member(step(_, _, _, _, _-Aim), Steps), All),
    list_to_set(All, Aims),
    world:true_in(End, ended(Outcome)).
";

fn query(goal: &str) -> Run {
    Folder::with(&[("script.pl", SCRIPT)]).run(&["query", EXAMPLE, "script.pl", goal], "")
}

#[track_caller]
fn check(goal: &str, answers: &str) {
    let run = query(goal);
    assert_eq!((run.stdout.trim_end(), run.stderr.as_str()), (answers, ""), "{goal}");
}

#[test]
fn a_seed_names_one_cave() {
    check("cave:cave(7, C)", "C = cave(4,[[2,3],[3,2],[3,3],[4,2],[4,4]],[1,2],[3,1])");
}

#[test]
fn actions_have_their_percepts_and_scores() {
    let win = "turn_left, forward, turn_right, forward, turn_left, forward, grab, \
               turn_left, turn_left, forward, forward, turn_right, forward, climb";
    for (actions, result) in [
        ("forward", "P = [breeze], S = -1, O = none"),
        ("forward, climb", "P = [breeze], S = -2, O = none"),
        ("forward, forward", "P = [], S = -1002, O = fell"),
        ("turn_right, forward", "P = [bump], S = -2, O = none"),
        ("turn_left, forward, forward", "P = [stench], S = -1003, O = eaten"),
        ("turn_left, shoot", "P = [scream], S = -12, O = none"),
        ("turn_left, shoot, forward, forward", "P = [stench], S = -14, O = none"),
        ("shoot, turn_left, shoot", "P = [], S = -13, O = none"),
        ("grab, climb", "P = [], S = -2, O = left"),
        (win, "P = [], S = 986, O = won"),
    ] {
        check(&format!("after([{actions}], P, S, O)"), result);
    }
}

#[test]
fn no_agent_believes_a_falsehood_or_dies_on_a_safe_square() {
    for agent in ["inference", "circuit"] {
        let sound = "memberchk(false_beliefs-False, _T), memberchk(deaths_on_safe_squares-Deaths, _T)";
        check(
            &format!("survey({agent}, 8, _T), {sound}, memberchk(wins-_W, _T), _W > 0"),
            "False = 0, Deaths = 0",
        );
    }
}

#[test]
fn the_survey_notices_a_false_belief() {
    let step =
        "cave:cave(textbook, _C), world:new_world(_C, _W), _S = step(1, _W, [], [_B, have_arrow, alive], _)";
    let beliefs = "member(_B, [safe([2,1]), safe([3,1]), safe([1,3]), known(pit([3,1])), at([2,2])])";
    check(
        &format!("{step}, {beliefs}, survey:false_belief([_S]), B = _B"),
        "B = safe([3,1])\nB = safe([1,3])\nB = at([2,2])",
    );
}

#[test]
fn the_inference_agent_shoots_when_the_wumpus_bars_the_way() {
    check(
        "aims(cave(2, [], [2,1], [2,1]), A, O)",
        "A = [hunt([2,1]),explore([2,1]),take_gold,leave], O = won",
    );
}

#[test]
fn the_inference_agent_leaves_rather_than_guess_at_a_breeze() {
    check("aims(cave(3, [[1,2]], [3,3], [2,1]), A, O)", "A = [leave], O = left");
}

#[test]
fn the_inference_agent_dies_only_of_a_risk_that_it_chose() {
    check("aims(cave(4, [[3,2],[4,1]], [2,4], [3,2]), _A, O), last(_A, Aim)", "O = fell, Aim = risk([4,1])");
}

#[test]
fn the_estimator_follows_a_bump() {
    let steps = "estimator:new_estimator(2, _E0), estimator:estimate(none, [], _, _E0, _E1), \
                 estimator:estimate(turn_right, [], _, _E1, _E2), \
                 estimator:estimate(forward, [bump], [At, Facing|_], _E2, _)";
    check(steps, "At = at([1,1]), Facing = facing(down)");
}

#[test]
fn every_gate_reads_a_percept_an_earlier_wire_or_a_register() {
    let program = "
        source(not(G), S) :- !, source(G, S).
        source(G, S) :- ( G = and(Gs) ; G = or(Gs) ), !, member(Part, Gs), source(Part, S).
        source(S, S).
        loose(Wire, Source) :-
            findall(W = G, wire(3, W, G), Circuit),
            append(Earlier, [Wire = Gate|_], Circuit),
            source(Gate, Source),
            \\+ ( ground(Source), driven(Source, Earlier, Circuit) ).
        driven(was(Wire), _, Circuit) :- !, driven(Wire, Circuit, Circuit).
        driven(Wire, Earlier, _) :- world:percept(Wire) ; memberchk(Wire = _, Earlier).
    ";
    let run = Folder::with(&[("p.pl", program)]).run(&["query", EXAMPLE, "p.pl", "loose(W, S)"], "");
    assert_eq!((run.stdout.as_str(), run.stderr.as_str()), ("false\n", ""));
}

#[test]
fn a_bad_agent_or_cave_is_an_error() {
    for (goal, mention) in [
        ("play(robot, 1)", "robot"),
        ("play(circuit, dungeon)", "dungeon"),
        ("play(circuit, seed(1, 40))", "40"),
        ("play(circuit, cave(3, [[4,4]], [2,2], [3,3]))", "[4, 4]"),
        ("survey(0)", "positive integer"),
    ] {
        let run = query(goal);
        assert!(run.status == Some(2) && run.stderr.contains(mention), "{goal}: {}", run.stderr);
    }
}

//! A short run of each fuzzer, with seeded mutations in place of coverage, and the inputs that found faults.

use std::panic::catch_unwind;

use fastrand::Rng;

use super::{dimacs, format, formula, prolog};

/// Each line of a file of seeds is an input. Where `\n` cannot be part of the syntax, it is a line end.
fn mutate(check: fn(&[u8]), seeds: &[String], rounds: usize) {
    let mut random = Rng::with_seed(1);
    let run = |input: &[u8]| {
        assert!(catch_unwind(|| check(input)).is_ok(), "on {:?}", String::from_utf8_lossy(input));
    };
    seeds.iter().for_each(|seed| run(seed.as_bytes()));
    for _ in 0..rounds {
        let mut input = seeds[random.usize(..seeds.len())].clone();
        for _ in 0..random.usize(1..4) {
            let donor = &seeds[random.usize(..seeds.len())];
            let piece = match random.u8(..8) {
                0 => String::new(),
                1 => random.char('\0'..='\u{ff}').to_string(),
                _ => donor[stretch(&mut random, donor)].to_owned(),
            };
            input.replace_range(stretch(&mut random, &input), &piece);
        }
        run(input.as_bytes());
    }
}

fn stretch(random: &mut Rng, text: &str) -> std::ops::Range<usize> {
    let start = text.floor_char_boundary(random.usize(..=text.len()));
    let length = random.usize(..=4).pow(2);
    start..text.floor_char_boundary(start + random.usize(..=length))
}

fn lines(text: &str) -> Vec<String> {
    text.lines().map(str::to_owned).collect()
}

fn with_line_ends(text: &str) -> Vec<String> {
    text.lines().map(|line| line.replace("\\n", "\n").replace("\\r", "\r")).collect()
}

#[test]
fn prolog_text() {
    mutate(prolog::check, &lines(include_str!("seeds/prolog.txt")), 500);
}

#[test]
fn formulas() {
    mutate(formula::check, &lines(include_str!("seeds/formula.txt")), 1000);
}

#[test]
fn dimacs_files() {
    mutate(dimacs::check, &with_line_ends(include_str!("seeds/dimacs.txt")), 1000);
}

#[test]
fn format_strings() {
    mutate(format::check, &with_line_ends(include_str!("seeds/format.txt")), 1000);
}

//! Prolog inside a Rust program: `cargo run --example embed`.

use ponens::{Error, Machine, Term};

const RULES: &str = "
    road(york, leeds, 39).  road(leeds, bath, 340).  road(york, bath, 390).

    route(From, To, [From, To], Km) :- road(From, To, Km).
    route(From, To, [From|Rest], Km) :- road(From, Via, A), route(Via, To, Rest, B), Km is A + B.
";

fn main() -> Result<(), Error> {
    let mut machine = Machine::new();
    machine.consult_text("roads", RULES)?;
    machine.define("miles", |[km, _]| {
        let miles = km.as_integer().map(|km| Term::from((km as f64 / 1.609).round()));
        Ok(miles.map(|miles| [km, miles]))
    })?;

    let ends = [("From", Term::atom("york")), ("To", Term::atom("bath"))];
    for answer in machine.query_with("route(From, To, Towns, Km), miles(Km, Miles)", &ends)? {
        let answer = answer?;
        if let (Some(towns), Some(miles)) = (answer.get("Towns"), answer.get("Miles")) {
            println!("{towns}: {miles} miles");
        }
    }
    Ok(())
}

//! `--facts`: CSV and TSV files as facts.

pub mod common;

use std::fs;

use common::{Folder, Run};

/// Prints the facts of `t` that the file gives, each as a list.
fn read(name: &str, content: impl AsRef<[u8]>, options: &[&str]) -> Run {
    const GOAL: &str = "current_predicate(t/_N), length(R, _N), _G =.. [t|R], _G";
    let folder = Folder::with(&[]);
    fs::write(folder.0.path().join(name), content).unwrap();
    folder.run(&[&["query", GOAL, "--facts", name], options].concat(), "")
}

fn assert_reads(content: impl AsRef<[u8]>, rows: &[&str]) {
    let run = read("t.csv", &content, &[]);
    let expected: String = rows.iter().map(|row| format!("R = {row}\n")).collect();
    assert_eq!((run.stdout, run.stderr), (expected, String::new()), "{}", content.as_ref().escape_ascii());
}

#[test]
fn every_export_of_a_table_gives_the_same_facts() {
    for export in [
        "1,café\n2,\"a, b; c\"\n",
        "\u{feff}1;café\r\n\r\n2;\"a, b; c\"",
        "1\tcafé\r2\ta, b; c\r",
        "1|café\n2|\"a, b; c\"\n",
        "sep=:\n1:café\n2:a, b; c\n",
        "\"sep=;\"\r\n\"1\";\"café\"\r\n\"2\";\"a, b; c\"\r\n",
        ",,\n1,café,\n,,\n  \n2,\"a, b; c\",,\n",
        "1 , \"café\"\n2 ,\"a, b; c\" \n",
    ] {
        let utf16: Vec<u8> = export.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in [export.as_bytes(), &utf16] {
            assert_reads(bytes, &["[1,café]", "[2,'a, b; c']"]);
        }
    }
}

#[test]
fn cells_keep_their_text() {
    assert_reads(
        "a,\"x\r\n\"\"y\"\"\"\nb,\" z \"\nc,5\" nail\n",
        &[r#"[a,'x\n"y"']"#, "[b,' z ']", r#"[c,'5" nail']"#],
    );
    assert_reads("a,\nb,c\n", &["[a,'']", "[b,c]"]);
    assert_reads("a\nb;c\nd\n", &["[a]", "['b;c']", "[d]"]);
}

#[test]
fn only_plain_numbers_are_numbers() {
    assert_reads(
        "0,-7,1.50,-0.5,1.5e3,1E+05,123456789012345678901\n",
        &["[0,-7,1.5,-0.5,1500.0,100000.0,123456789012345678901]"],
    );
    assert_reads(
        "007,+44 20,1e5,0x1F,1_000,.5,1.,1.0e999,NaN\n",
        &["['007','+44 20','1e5','0x1F','1_000','.5','1.','1.0e999','NaN']"],
    );
}

#[test]
fn a_fault_is_an_error_with_its_line() {
    for (content, cause, place) in [
        ("a,b\n\"c\nd\",e\n\nf\n", "has 1 cell, but the table has 2", "t.csv:5"),
        ("a;b\nc;d;e\n", "has 3 cells", "t.csv:2"),
        ("a,b\nc,\"d\ne,f\n", "never closed", "t.csv:2"),
        ("a,\"b\nc,\"d\"\n", "not closed at the end of its cell", "t.csv:1"),
        ("a,b\nc, \"d,e\"\n", "a space stands before", "t.csv:2"),
        ("PK\x03\x04", "workbook", "t.csv"),
    ] {
        let run = read("t.csv", content, &[]);
        assert_eq!((run.status, run.stdout.as_str()), (Some(2), ""), "{content}");
        assert!(run.stderr.contains(cause) && run.stderr.contains(place), "{}", run.stderr);
    }
}

#[test]
fn a_doubtful_reading_gets_one_note() {
    let cases: [(&[u8], &str); 11] = [
        (b"city,size\nrome,3\n", "--header"),
        (b"from,to\nrome,oslo\n", "--header"),
        (b"a;1,5\nb;2\nc;3,5\n", "`1,5` is read as an atom"),
        (b"a,$1.50\nb,-$20\n", "`$1.50` is read as an atom"),
        (b"a,7\nb,12 %\n", "`12 %` is read as an atom"),
        (b"a;\xe2\x82\xac1.200,50\nb;\xe2\x82\xac3\n", "currency"),
        (b"a;1.200\nb;2.400\n", "decimal point"),
        (b"a,1\nb,n/a\nc,(7)\n", "column 2 has numbers"),
        (b"a,1\nTotal,1\n", "total"),
        (b"a;b,c\nd;e,f\n", "not by `,`"),
        (b"caf\xe9,cr\xe8me\n", "windows-1252"),
    ];
    for (content, remark) in cases {
        let run = read("t.csv", content, &[]);
        assert_eq!((run.status, run.stderr.matches("note: ").count()), (Some(0), 1), "{}", run.stderr);
        assert!(run.stderr.contains(remark), "{}", run.stderr);
    }
}

#[test]
fn a_header_is_skipped_and_still_defines_the_predicate() {
    let run = read("t.tsv", "city\tsize\nRome, Italy\t3\n", &["--header"]);
    assert_eq!((run.stdout.as_str(), run.stderr.as_str()), ("R = ['Rome, Italy',3]\n", ""));
    let run =
        Folder::with(&[("t.csv", "a,b\n")]).run(&["query", "--facts", "t.csv", "--header", "t(_, _)"], "");
    assert_eq!((run.status, run.stderr.as_str()), (Some(1), ""));
}

#[test]
fn files_add_to_the_predicate_that_they_name() {
    let folder = Folder::with(&[("p.pl", "e(1).\n"), ("n=2/e.csv", "2\n"), ("halt.csv", "\n3\n")]);
    let goal = "clause(e(X), true, _C), clause_property(_C, line_count(Line))";
    let run = folder.run(&["query", "p.pl", "--facts", "n=2/e.csv", "--facts", "e=halt.csv", goal], "");
    assert_eq!(run.stdout, "X = 1, Line = 1\nX = 2, Line = 1\nX = 3, Line = 2\n");
    for (file, cause) in [("halt.csv", "--facts NAME=halt.csv"), ("absent.csv", "cannot read absent.csv")] {
        let run = folder.run(&["query", "--facts", file, "true"], "");
        assert!(run.status == Some(2) && run.stderr.contains(cause), "{}", run.stderr);
    }
}

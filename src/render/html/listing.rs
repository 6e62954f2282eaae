//! A file of the program, highlighted, with an element for each line.

use crate::explain::picture::Listing;
use crate::platform::has_extension;
use crate::render::picture::escaped;
use crate::syntax::read::{Lexer, Token};

pub fn html(listing: &Listing) -> String {
    let is_formulas = has_extension(&listing.file, &["kb"]);
    let lines = if is_formulas { with_comments(&listing.text) } else { highlighted(&listing.text) };
    let lines =
        lines.lines().zip(1..).map(|(line, number)| format!("<li data-line=\"{number}\">{line}</li>\n"));
    format!(
        "<section class=\"listing\"><h2>{}</h2><ol>\n{}</ol></section>\n",
        escaped(&listing.file),
        lines.collect::<String>(),
    )
}

/// For formulas, which Prolog's lexer would misread.
fn with_comments(text: &str) -> String {
    let line = |line: &str| match line.trim_start().starts_with(['%', '#']) {
        true => format!("<span class=\"comment\">{}</span>\n", plain(line)),
        false => plain(line) + "\n",
    };
    text.lines().map(line).collect()
}

/// No element crosses a line end.
fn highlighted(text: &str) -> String {
    let (mut html, mut done, mut starts_clause) = (String::new(), 0, true);
    for lexeme in Lexer::new(text, 0, false).with_comments().flatten() {
        let word = lexeme.span.of(text);
        let class = match lexeme.token {
            Token::Name if matches!(word, ":-" | "?-" | "-->" | "=>" | "->" | "!" | ";" | "\\+") => "control",
            Token::Name | Token::QuotedName if starts_clause => "head",
            Token::Variable => "variable",
            Token::Number => "number",
            Token::QuotedName | Token::Text => "quoted",
            Token::Comment => "comment",
            _ => "",
        };
        if lexeme.token != Token::Comment {
            starts_clause = lexeme.token == Token::End;
        }
        if !class.is_empty() {
            html += &plain(&text[done..lexeme.span.start as usize]);
            let open = format!("<span class=\"{class}\">");
            html += &format!("{open}{}</span>", plain(word).replace('\n', &format!("</span>\n{open}")));
            done = lexeme.span.end as usize;
        }
    }
    html + &plain(&text[done..])
}

/// Tabs stay, since they lay the program out.
fn plain(text: &str) -> String {
    text.replace('\r', "").split('\t').map(escaped).collect::<Vec<_>>().join("\t")
}

#[cfg(test)]
mod tests {
    use super::highlighted;

    #[test]
    fn a_comment_is_closed_on_each_line() {
        assert_eq!(
            highlighted("/* a\r\nb */\tp(X < q).\r\n"),
            "<span class=\"comment\">/* a</span>\n<span class=\"comment\">b */</span>\t\
             <span class=\"head\">p</span>(<span class=\"variable\">X</span> &lt; q).\n",
        );
    }
}

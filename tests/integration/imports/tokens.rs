//! Source text as a tree of tokens, without comments, literals and test code.

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};

/// A word, a sign such as `;` or `::`, or a bracket with all that is inside it.
pub struct Token {
    /// For a bracket, the sign that opens it.
    pub text: String,
    pub inside: Vec<Token>,
}

impl Token {
    pub fn is_word(&self) -> bool {
        self.text.starts_with(|c: char| c.is_alphabetic() || c == '_')
    }
}

/// The text of the token at `index`, which is empty past the end.
pub fn text_at(tokens: &[Token], index: usize) -> &str {
    tokens.get(index).map_or("", |token| &token.text)
}

pub fn tokenize(source: &str) -> Vec<Token> {
    convert(source.parse().expect("the source is Rust"))
}

fn convert(stream: TokenStream) -> Vec<Token> {
    let mut tokens: Vec<Token> = Vec::new();
    let mut joined_to = None;
    for tree in stream {
        let previous_sign = joined_to.take();
        let (text, inside) = match tree {
            TokenTree::Ident(word) => (word.to_string(), Vec::new()),
            TokenTree::Literal(_) => ("0".to_owned(), Vec::new()),
            TokenTree::Group(group) => (opening(group.delimiter()).to_owned(), convert(group.stream())),
            // A single `:` or `.` means something else than `::` or `..` does.
            TokenTree::Punct(sign) if previous_sign == Some(sign.as_char()) && ":.".contains(sign.as_char()) => {
                tokens.last_mut().unwrap().text.push(sign.as_char());
                continue;
            }
            TokenTree::Punct(sign) => {
                joined_to = (sign.spacing() == Spacing::Joint).then_some(sign.as_char());
                (sign.to_string(), Vec::new())
            }
        };
        tokens.push(Token { text, inside });
    }
    without_test_code(tokens)
}

fn opening(delimiter: Delimiter) -> &'static str {
    match delimiter {
        Delimiter::Brace => "{",
        Delimiter::Bracket => "[",
        Delimiter::Parenthesis | Delimiter::None => "(",
    }
}

/// Drops each `#[cfg(test)]` with the item or field that it stands before.
fn without_test_code(tokens: Vec<Token>) -> Vec<Token> {
    let mut kept = Vec::new();
    let mut tokens = tokens.into_iter().peekable();
    while let Some(token) = tokens.next() {
        if token.text == "#" && tokens.peek().is_some_and(is_cfg_test) {
            skip_item(&mut tokens);
        } else {
            kept.push(token);
        }
    }
    kept
}

/// Whether this is `[cfg(test)]` or `[cfg(all(test, ..))]`.
fn is_cfg_test(attribute: &Token) -> bool {
    let [name, condition] = &attribute.inside[..] else { return false };
    let needed = match &condition.inside[..] {
        [all, conditions] if all.text == "all" => &conditions.inside,
        _ => &condition.inside,
    };
    name.text == "cfg" && needed.iter().any(|token| token.text == "test")
}

/// An item ends with `;` or a block. A field ends with `,`, which an item may have among its generic parameters.
fn skip_item(tokens: &mut impl Iterator<Item = Token>) {
    let mut is_item = false;
    for token in tokens {
        match token.text.as_str() {
            "fn" | "impl" | "struct" | "enum" | "trait" | "type" | "const" | "static" | "let" => is_item = true,
            ";" | "{" => return,
            "," if !is_item => return,
            _ => {}
        }
    }
}

//! Makes each round of a formula's innermost loops do the work of several, for a driver that counts rounds.

use std::ops::Range;

use super::tokens::{Token, items, tokens};

const LOOPS: [&str; 3] = ["loop", "for", "while"];
/// A loop is not made longer than this many bytes.
const MOST_BYTES: usize = 100_000;

/// The place of the bracket that closes the one at `open`.
fn closer(words: &[Token<'_>], open: usize) -> usize {
    let mut depth = 0;
    let closes = |(_, word): &Token<'_>| {
        depth += i32::from(matches!(*word, "{" | "(")) - i32::from(matches!(*word, "}" | ")"));
        depth == 0
    };
    open + words[open..].iter().position(closes).unwrap_or_default()
}

/// One more round of the loop that `words` are, to stand at the start of its body. `open` is the body's bracket.
fn round(text: &str, words: &[Token<'_>], open: usize) -> String {
    let between = |Range { start, end }: Range<usize>| &text[words[start].0..words[end].0];
    let (last, find) =
        (words.len() - 1, |from: usize, wanted: &str| (from..words.len()).find(|place| words[*place].1 == wanted));
    let body = between(open + 1..last);
    let leaves =
        |test: &str| if test.trim().is_empty() { String::new() } else { format!("if !({test}\n) {{ break; }}") };
    match (words[0].1, find(0, ";"), find(open, "continuing")) {
        ("while", ..) => format!("{{ {body} }} {}", leaves(between(1..open))),
        ("for", Some(first), _) => {
            let second = find(first + 1, ";").unwrap_or(first + 1);
            format!("{{ {body} }} {}\n; {}", between(second + 1..open - 1), leaves(between(first + 1..second)))
        }
        (_, _, Some(continuing)) => {
            let end = closer(words, continuing + 1);
            let (step, test) = match find(continuing, "break") {
                Some(word) => {
                    (between(continuing + 2..word), format!("if {} {{ break; }}", between(word + 2..end - 1)))
                }
                None => (between(continuing + 2..end), String::new()),
            };
            format!("{{ {} {{ {step} {test} }} }}", between(open + 1..continuing))
        }
        _ => format!("{{ {body} }}"),
    }
}

/// `text` with `extra` more copies of the body of each loop that holds no other, and no `continue`.
pub(in crate::formula) fn unrolled(text: &str, extra: usize) -> String {
    let words = tokens(text);
    let has_any = |range: Range<usize>, wanted: &[&str]| words[range].iter().any(|(_, word)| wanted.contains(word));
    let mut barred: Vec<&str> = LOOPS.into_iter().chain(["continue"]).collect();
    let functions: Vec<_> = items(&words).into_iter().filter(|item| item.keyword == "fn").collect();
    // A loop that calls a function with a loop is not innermost either.
    while let Some(next) =
        functions.iter().find(|item| !barred.contains(&item.name) && has_any(item.rest.clone(), &barred))
    {
        barred.push(next.name);
    }
    let (mut written, mut taken) = (String::new(), 0);
    for start in (0..words.len()).filter(|place| LOOPS.contains(&words[*place].1)) {
        let Some(open) = (start..words.len()).find(|place| words[*place].1 == "{") else { break };
        let end = closer(&words, open);
        if !has_any(start + 1..end, &barred) {
            let (more, at) = (round(text, &words[start..=end], open - start), words[open].0 + 1);
            written.extend([&text[taken..at], &more.repeat(extra.min(MOST_BYTES / more.len()))]);
            taken = at;
        }
    }
    written + &text[taken..]
}

#[cfg(test)]
mod tests {
    use super::unrolled;
    use crate::formula::instance::Instance;
    use crate::formula::source::Program;

    #[test]
    fn every_kind_of_loop_gives_what_it_gave() {
        for body in [
            "for (var i = 0; i < 10; i++) { let step = f32(i); sum += step; }",
            "var i = 0; while i < 7 { i++; if i == 6 { break; } sum += f32(i); }",
            "var i = 0; loop { let next = i + 1; sum += f32(i); continuing { i = next; break if i > 8; } }",
            "for (var j = 0; j < 3; j++) { var i = 0; loop { if i > 4 { break; } sum += 1.5; i++; } }",
        ] {
            let source = format!("fn estimate(p: vec3f) -> f32 {{ var sum = 0.0; {body} return sum; }}");
            let longer = unrolled(&source, 3);
            let [before, after] = [&source, &longer].map(|text| {
                Instance::with_defaults(&Program::of(text).unwrap()).estimate(glam::DVec3::ZERO, 1, 0.0).unwrap()
            });
            assert!(before == after && longer.matches("sum +=").count() == 4, "{longer}");
        }
    }
}
